package actions

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// An OfferFollower is a methodology's track whose float follows a large offering between reviews.
type OfferFollower interface {
	// Released returns how many of the shares that holders sell were restricted, and how many of those were not index shares.
	Released(c *rules.Context, sales []events.Sale, day calendar.Day) (restricted, uncounted exact.Fraction)
	// Offer schedules the float that an offering leaves, in place of any that it has scheduled.
	Offer(c *rules.Context, by rules.Rule, o facts.Offering)
}

func (t *Track) learnOffering(c *rules.Context, f facts.Fact, o *events.SharesOffered) {
	switch r := t.rules; {
	case r.testsOfferings(c):
		if _, priced := offerPrice(c, o, f.Effective); !priced && weightOf(c).StatusOn(c, f.Effective) == rules.Member {
			c.Warn("an offering cannot be valued, for want of a price or of its currency's rate, and waits for a review; "+
				"to have it tested, send those by the end of %s, or later retract the offering and send it again", max(f.Effective, c.Announced))
		}
		t.await(c, pending{Action: f.Stamp})
	case r.countsBetweenReviews(c):
		t.countOffering(c, f, o)
	default:
		t.awaitReview(c)
		c.Note(r.offering, rules.NoChange, "under this methodology an offering waits for a review")
	}
}

// testOffering applies a member's large offering at T+2, and leaves any other to the review.
func (t *Track) testOffering(c *rules.Context, p *pending, o *events.SharesOffered) {
	by, day := t.rules.offering, t.dayOf(c, p.Action)
	follower, followsFloat := weightOf(c).(OfferFollower)
	offering := facts.Offering{Stamp: p.Action, Day: day, Added: exact.Int(o.Shares), Investable: exact.Int(o.Shares)}
	if followsFloat {
		restricted, uncounted := follower.Released(c, o.Sellers, p.Action.Effective)
		offering.Investable, offering.Added = offering.Investable.Add(restricted), offering.Added.Add(uncounted)
	}
	p.Scheduled = t.isLarge(c, p, o, offering)
	if !p.Scheduled {
		t.Cancel(c, by, p.Action.Seq, 0)
		weightOf(c).Cancel(c, by, p.Action.Seq, 0)
		return
	}
	t.Put(c, by, rules.Triggered[count](c, p.Action, adjustment{Stamp: p.Action, By: by, Factor: one, Added: offering.Added}))
	if followsFloat {
		offering.Shares = t.before(c, p.Action.Seq, day).inSharesOf(c, p.Action.Effective)
		follower.Offer(c, by, offering)
	}
}

func (t *Track) isLarge(c *rules.Context, p *pending, o *events.SharesOffered, offering facts.Offering) bool {
	r, own := t.rules, p.Action.Effective
	switch {
	case weightOf(c).StatusOn(c, offering.Day-1) != rules.Member:
		c.Note(r.offering, rules.NoChange, "the security is not a member, so the offering waits for a review")
		return false
	case own <= t.On(c, offering.Day-1).Parts.Stated:
		c.Note(r.offering, rules.NoChange, "the index shares were counted on or after %s, and include it", own)
		return false
	case o.Shares > 0 && barsNewShares(c):
		return false
	}
	price, priced := offerPrice(c, o, own)
	if !priced {
		c.Note(r.offering, rules.NotTested, "without a price in dollars the offering waits for a review")
		return false
	}
	if c.Today < own || p.Investable.Sign() == 0 {
		eve := max(own-1, c.Today)
		p.Investable = t.On(c, eve).Parts.inSharesOf(c, own).Mul(exact.Of(weightOn(c, weightOf(c), eve)))
	}
	added, value := offering.Investable, offering.Investable.Mul(price)
	large := value.AtLeast(exact.Of(r.largeOffering.At(c))) ||
		(added.AtLeast(p.Investable.Mul(exact.Of(r.offeringPart.At(c)))) && value.AtLeast(exact.Of(r.leastOffering.At(c))))
	return c.Screen(r.offering, large, "the offering adds %s investable shares, worth USD %s, to the %s in force; "+
		"a change between reviews needs USD %s, or %s of those in force and USD %s",
		added, value, p.Investable, r.largeOffering.At(c), rules.Percent(r.offeringPart.At(c)), r.leastOffering.At(c))
}

// before returns the count to which an offering is added: that of its eve, after its day's splits and earlier offerings.
func (t *Track) before(c *rules.Context, offering events.Seq, day calendar.Day) count {
	s, earlier := t.On(c, day-1), true
	for i := range t.Steps {
		at := &t.Steps[i]
		earlier = earlier && at.Trigger != offering
		if a, adjusts := at.Move.(adjustment); at.Day == day && at.Review == 0 && (earlier || !adjusts || a.By != t.rules.offering) {
			at.Move.Apply(c.Quiet(), &s, at)
		}
	}
	return s.Parts
}

// weightOn returns a track's weight on a day, if nothing more is learned.
func weightOn(c *rules.Context, track rules.Schedule, day calendar.Day) decimal.Decimal {
	_, weight := track.InForce()
	for _, change := range track.Outlook(c) {
		if change.Day <= day {
			weight = change.Weight
		}
	}
	return weight
}

// offerPrice returns an offering's price in dollars on its own day or, if that day has no close or rate, by the latest.
func offerPrice(c *rules.Context, o *events.SharesOffered, day calendar.Day) (exact.Fraction, bool) {
	priceOn := func(later calendar.Day) (exact.Fraction, bool) {
		v := facts.InEffect(later)
		if o.Price != nil {
			return c.Market.Convert(exact.Of(o.Price.Decimal), o.Currency, "USD", v)
		}
		price, priced := c.Security.PriceUSD(c.Market, v)
		return price.Mul(c.Security.SplitFactor(day, v)), priced
	}
	if price, priced := priceOn(day); priced {
		return price, true
	}
	return priceOn(max(day, c.Today))
}
