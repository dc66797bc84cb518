package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/countries"
	"github.com/floatbook/floatbook/rules/ftse/internal/ranking"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

const geis events.Methodology = "ftse-geis"

// GEIS returns the methodology ftse-geis.
func GEIS() rules.Methodology {
	s := &series{name: geis, parameters: sharedParameters(geis, assumed), additionRule: globalAddition, minimumRule: globalMinimum}
	s.defineGEIS()
	s.defineEligibility()
	s.own = geisRules{s}
	return s
}

// geisRules implements seriesRules.
type geisRules struct{ *series }

func (geisRules) follow(shared track) rules.Track { return &geisTrack{track: shared} }

func (geisRules) divided() bool { return true }

func (s geisRules) minimumFloatOf(c *rules.Context, _ facts.AsOf) decimal.Decimal {
	return s.minimum.At(c)
}

func (geisRules) ignores(*rules.Context, facts.Dated[*events.FOLChanged]) bool { return false }

func (s geisRules) entryCutOffRule(c *rules.Context, review calendar.Month) dayRule {
	if s.addsAt(c, review) {
		return s.entryCutOff
	}
	return s.quarterlyEntryCutOff
}

// A geisTrack follows one security in GEIS. It adds fast entry, surveillance, the HFCAA switch and size segments to the shared track.
type geisTrack struct {
	track
	// FastEntryUntil is the last day on which an IPO's test waits for a rate or thresholds.
	FastEntryUntil calendar.Day
	// Postponed are a review's changes that wait for the end of surveillance (GEIS 6.4.2).
	Postponed   []step
	Memberships []membership
	// Rank is the company's at the latest review, or 0 if that did not rank it.
	Rank int
}

func (t *geisTrack) Open(c *rules.Context, day calendar.Day) {
	p, causes := t.openingParts(c, day)
	var tranche events.Seq
	p.Factor, tranche = t.factorOn(c, day)
	if registration, ok := c.Security.Listed.Data.(*events.SecurityRegistered); ok {
		p.Segment = registration.Segment
	}
	t.ScheduleOpening(c, day, opening{p}, append(causes, tranche))
}

func (t *geisTrack) Learn(c *rules.Context, f facts.Fact) {
	t.track.Learn(c, f)
	switch data := f.Data.(type) {
	case *events.IPOListed:
		t.learnIPO(c)
	case *events.PriceClosed:
		t.learnPrice(c, f)
	case *events.SurveillanceStarted:
		t.learnSurveillance(c, f)
	case *events.StockConnectRemoved:
		t.leaveBetweenReviews(c, screens.StockConnect, f)
	case *events.VenueChanged:
		if !data.Eligible {
			t.leaveBetweenReviews(c, screens.Venue, f)
		}
	case *events.SecurityChanged:
		if eligible, by := screens.OnEligibleVenue(c.Quiet(), facts.InEffect(f.Effective)); !eligible && by == f.Seq {
			t.leaveBetweenReviews(c, screens.Venue, f)
		}
	}
}

func (t *geisTrack) NextDecision(c *rules.Context) calendar.Day {
	next := t.track.NextDecision(c)
	if t.FastEntryUntil >= c.Today {
		next = min(next, t.fastEntryFrom(c))
	}
	return max(c.Today, min(next, t.nextPostponement(c), t.nextExit(c)))
}

func (t *geisTrack) Decide(c *rules.Context) {
	if t.FastEntryUntil >= c.Today && t.fastEntryFrom(c) <= c.Today {
		t.testFastEntry(c)
	}
	if t.nextPostponement(c.Quiet()) == c.Today {
		t.postpone(c)
	}
	if t.nextExit(c.Quiet()) == c.Today {
		t.decideExit(c)
	}
	if r := t.startReview(c); r != nil {
		t.review(r)
	}
}

func (t *geisTrack) Describe(c *rules.Context) rules.Parts {
	described := t.track.Describe(c)
	if t.Standing.Status == rules.Member { // also one whose registration is retracted, until a review deletes it
		described.Segment, described.InclusionFactor = t.Standing.Parts.Segment, t.Standing.Parts.Factor
	}
	if c.Registered(c.Now()) {
		t.describeScreens(c, &described)
	}
	return described
}

// geisReview implements reviewRules with the screens and the regional ranking.
type geisReview struct {
	*review
	profile   events.SecurityChanged
	class     countries.Class
	ranking   *ranking.Ranking // nil unless the region is declared complete
	postponed []step           // the previous review's changes, which this one replaces
}

func (t *geisTrack) review(shared *review) {
	c := shared.c
	r := &geisReview{review: shared, profile: c.Security.Profile(shared.atCutOff), postponed: t.Postponed}
	t.Postponed, t.Rank = nil, 0
	r.class = countries.Of(c.Market, r.profile.Country, r.days.marketView())
	r.ranking = t.ranked(c, r.class.Region, r.days)
	if r.ranking != nil {
		t.Rank = r.ranking.Places[c.Security.ID].Rank
	}
	if !t.switching() {
		t.finishReview(shared, r)
	}
}

func (r *geisReview) stoppedLate() bool { return r.watchedLate(r.c, r.days.effectiveOn) }

// admit runs the screens and ranking, and gives an addition its factor and segment.
func (r *geisReview) admit(move *addition, weight decimal.Decimal) bool {
	if !r.screenCandidate(weight) {
		return false
	}
	factor, in := r.included()
	move.Factor = partial(factor)
	if in {
		move.Segment, _, in = r.size(weight, asNewIssue)
	}
	return in
}

// keep runs the screens and ranking. It returns a deletion, or adds any new factor and segment to the update.
func (r *geisReview) keep(move *update, weight decimal.Decimal, measured bool) rules.Move[parts] {
	scope := r.scope()
	if failure := r.screenMember(weight, measured, scope); failure != nil {
		return r.exclude(failure)
	}
	factor, in := r.included()
	if !in {
		return exclusion{By: inclusionFactor}
	}
	if !factor.Equal(r.standing.Parts.factor()) {
		move.Factor = &factor
	}
	if !measured || scope == notLookedAt || r.awaitsLocalListing(r.c, "its segment stays") {
		return nil
	}
	segment, by, in := r.size(weight, scope)
	if !in {
		return exclusion{By: by}
	}
	if segment != r.standing.Parts.Segment {
		move.Segment = segment
	}
	return nil
}

// hasMinimumFloat implements GEIS 6.2 A.
func (r *geisReview) hasMinimumFloat(c *rules.Context, float, fol decimal.Decimal) bool {
	minimum := r.minimum.At(c)
	if float.GreaterThan(minimum) {
		return c.Screen(globalMinimum, true, "the float is %s, above %s", rules.Percent(float), rules.Percent(minimum))
	}
	atEntry := facts.At(r.days.entryCutOff)
	if !c.Registered(atEntry) { // a member that has come since, such as a fast entrant, can have no price of that day
		atEntry = r.atCutOff
	}
	price, priced := c.Security.PriceUSD(c.Market, atEntry)
	levels, published := r.thresholds(c, r.atCutOff, r.days.month)
	if !priced || !published {
		return c.Screen(globalMinimum, false, "the float is %s, not above %s; the exception for a large security is not tested, "+
			"for want of a price in dollars or of the region's thresholds", rules.Percent(float), rules.Percent(minimum))
	}
	price = price.Div(c.Security.SplitFactor(atEntry.Effective, r.atCutOff)) // for the shares of the cut-off
	investable := price.Mul(screens.Outstanding(c, r.atCutOff)).Mul(exact.Of(decimal.Min(float, fol)))
	needed := exact.Of(levels.Data.InvestableInclusion.Mul(r.lowFloatMultiple.At(c)))
	return c.Screen(globalMinimum, investable.Above(needed), "the float is %s, not above %s, so the investable value of USD %s must be above USD %s",
		rules.Percent(float), rules.Percent(minimum), investable, needed)
}
