package actions

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// scale follows a split or scrip issue from its ex-date.
func (t *Track) scale(c *rules.Context, by rules.Rule, f facts.Fact) {
	factor := c.Security.Factor(f, calendar.Forever)
	c.Note(by, rules.Measured, "on %s each share becomes %s; no weight changes", f.Effective, factor)
	t.adjust(c, adjustment{Stamp: f.Stamp, By: by, Factor: factor})
}

// learnRights takes the new shares to be taken up, and looks at the price again on the eve of the ex-date.
func (t *Track) learnRights(c *rules.Context, f facts.Fact, rights *events.RightsIssued) {
	factor := facts.Ratio(rights.Terms).Add(one)
	c.Note(t.rules.rightsIssue, rules.Measured, "on %s each share becomes %s, if the rights are taken up at %s %s", f.Effective, factor, rights.Currency, rights.Price)
	t.adjust(c, adjustment{Stamp: f.Stamp, By: t.rules.rightsIssue, Factor: factor})
	if f.Effective > c.Today {
		t.Watches = append(t.Watches, watch{Day: f.Effective - 1, Action: f.Stamp})
	} else {
		t.testRights(c, f.Seq)
	}
}

// testRights withdraws the new shares of rights that cost no less than the market asks.
func (t *Track) testRights(c *rules.Context, seq events.Seq) {
	f, _ := c.Security.Action(seq)
	if rights, ok := f.Data.(*events.RightsIssued); ok && c.Security.Lapses(rights, facts.InEffect(f.Effective-1)) {
		c.Note(t.rules.rightsLapse, rules.Applied, "the last close before %s is not above the %s %s that a new share costs", f.Effective, rights.Currency, rights.Price)
		t.Cancel(c, t.rules.rightsLapse, seq, 0)
	}
}

// learnOffering applies a member's large offering at T+2, and leaves any other to the review.
func (t *Track) learnOffering(c *rules.Context, f facts.Fact, o *events.SharesOffered) {
	t.awaitReview(c)
	if t.rules.largeOffering == nil {
		c.Note(t.rules.offering, rules.NoChange, "under this methodology an offering waits for a review")
		return
	}
	track := weightOf(c)
	status, weight := track.InForce()
	if status != rules.Member {
		c.Note(t.rules.offering, rules.NoChange, "the security is not a member, so the offering waits for a review")
		return
	}
	if o.Shares > 0 && barsNewShares(c) {
		return
	}
	price, priced := offerPrice(c, o, f.Effective)
	if !priced {
		c.Note(t.rules.offering, rules.NotTested, "without a price in dollars the offering waits for a review")
		c.Warn("an offering cannot be valued, for want of a price or of its currency's rate, and waits for a review; " +
			"to have it tested, send those, then retract the offering and send it again")
		return
	}
	offered := exact.Int(o.Shares)
	for _, sale := range o.Sellers {
		offered = offered.Add(exact.Int(sale.Shares))
	}
	r, inForce := t.rules, t.On(c, f.Effective).Parts.Total
	value := offered.Mul(price).Mul(exact.Of(weight))
	large := value.AtLeast(exact.Of(r.largeOffering.At(c))) ||
		(offered.AtLeast(inForce.Mul(exact.Of(r.offeringPart.At(c)))) && value.AtLeast(exact.Of(r.leastOffering.At(c))))
	if !c.Screen(t.rules.offering, large, "%s shares are offered beside %s index shares, with an investable value of USD %s; "+
		"a change between reviews needs USD %s, or %s of the index shares and USD %s",
		offered, inForce, value, r.largeOffering.At(c), rules.Percent(r.offeringPart.At(c)), r.leastOffering.At(c)) {
		return
	}
	if o.Shares > 0 {
		t.adjust(c, adjustment{Stamp: f.Stamp, By: t.rules.offering, Factor: one, Added: exact.Int(o.Shares)})
	}
	if remeasurer, ok := track.(Remeasurer); ok {
		remeasurer.Remeasure(c, t.rules.offering, f.Stamp)
	}
}

func offerPrice(c *rules.Context, o *events.SharesOffered, day calendar.Day) (exact.Fraction, bool) {
	v := facts.InEffect(max(c.Today, day))
	if o.Price == nil {
		return c.Security.PriceUSD(c.Market, v)
	}
	return c.Market.Convert(exact.Of(o.Price.Decimal), o.Currency, "USD", v)
}
