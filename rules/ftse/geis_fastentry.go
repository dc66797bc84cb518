package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/ranking"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

func (t *geisTrack) learnIPO(c *rules.Context) {
	switch ipo := c.Security.IPO(); {
	case ipo.Kind != events.Underwritten && ipo.Kind != events.Demutualisation:
		c.Note(fastEntry.Citing("GEIS 8.1.3 C, F"), rules.Failed, "a listing of kind %s has no fast entry", ipo.Kind)
	case ipo.ForeignProhibited:
		c.Note(fastEntry.Citing("GEIS 8.1.1 c"), rules.Failed, "foreign investors could not take part in the offer")
	case ipo.Kind == events.Demutualisation:
		t.FastEntryUntil = max(c.Today, t.fastEntryFrom(c))
		t.Replan()
		c.Note(demutualisation, rules.NoChange, "its fast entry is deferred, and tested as %s ends", t.FastEntryUntil)
	case ipo.OfferedShares == 0:
		c.Note(fastEntry, rules.NotTested, "the IPO does not state its offered shares")
	default:
		t.watchFastEntry(c)
	}
}

// learnPrice tests the first day's close, and tests again if that is corrected before the addition lands.
func (t *geisTrack) learnPrice(c *rules.Context, f facts.Fact) {
	if t.Standing.Status != rules.Candidate || c.Waited || c.Security.IPO() == nil || f.Effective != firstTradingDay(c) {
		return
	}
	if entry, _, announced := rules.Pending[addition](&t.Plan, false); announced && repeatsClose(c, entry, f.Effective) {
		c.Note(fastEntry, rules.NoChange, "the first day's close is as it was, so the addition of %s stands", entry.Day)
		return
	}
	t.Withdraw(c, rules.Superseded, func(s step) bool {
		move, adds := s.Move.(addition)
		return adds && (move.By == fastEntry || move.By == demutualisation)
	})
	t.learnIPO(c)
}

// repeatsClose reports whether a day's close is still the one that an entry was tested on, as when a second feed sends it.
func repeatsClose(c *rules.Context, entry step, day calendar.Day) bool {
	tested, _ := c.Security.Close(facts.AsOf{Known: entry.Announced, Effective: day})
	latest, _ := c.Security.Close(facts.InEffect(day))
	return tested.Seq == entry.Trigger && tested.Currency == latest.Currency && tested.Price.Equal(latest.Price)
}

// fastEntryFrom returns the first day at whose end an IPO can be tested. A demutualisation waits a month (GEIS 8.1.3 D).
func (s *series) fastEntryFrom(c *rules.Context) calendar.Day {
	if ipo := c.Security.IPO(); ipo != nil && ipo.Kind == events.Demutualisation {
		return firstTradingDay(c).AddMonths(s.demutualisationMonths.At(c))
	}
	return firstTradingDay(c)
}

// watchFastEntry tests now, and again as each of the next days ends while the price, its rate or the thresholds are missing.
func (t *geisTrack) watchFastEntry(c *rules.Context) {
	t.FastEntryUntil = c.Calendar.After(max(c.Today, firstTradingDay(c)), t.fastEntryDay.At(c))
	t.Replan()
	t.testFastEntry(c)
}

func (t *geisTrack) testFastEntry(c *rules.Context) {
	ipo := c.Security.IPO()
	if ipo == nil || t.Standing.Status != rules.Candidate {
		t.FastEntryUntil = 0
		return
	}
	first := firstTradingDay(c)
	onFirstDay, now := facts.InEffect(first), facts.InEffect(max(c.Today, first))
	closing, _ := c.Security.Close(onFirstDay)
	price, priced := c.Security.PriceUSD(c.Market, onFirstDay)
	levels, published := t.latestThresholds(c, now.Effective, t.reviewAfter(c.Quiet(), first)-quarter)
	if closing.Effective != first || !priced || !published {
		if c.Today == t.FastEntryUntil || closing.Effective == first {
			c.Note(fastEntry, rules.NotTested, "it needs the close of %s, that currency's rate and the region's thresholds", first)
		}
		return
	}
	t.FastEntryUntil = 0

	float, measured := t.floatAtEntry(c, ipo, now)
	if !measured {
		return
	}
	l := t.limit(c, now)
	weight := decimal.Min(float, l.fol)
	full := companyValue(c.Market, c.Security, onFirstDay, ranking.Line{ID: c.Security.ID, Price: price})
	shares := exact.Int(ipo.Shares)
	if ipo.Kind == events.Demutualisation { // its float is measured net of treasury
		shares = screens.Outstanding(c, onFirstDay)
	}
	large := t.largeEnough(c, float, price.Mul(shares).Mul(exact.Of(weight)), full, levels.Data)
	c.Cite(closing.Seq, levels.Seq)
	if !large || !t.mayEnter(c, l, now) || !mayEnterFast(c, now) || !t.screenEntrant(c, now) {
		return
	}
	move := addition{By: fastEntry, Float: float, FOL: l.fol, Segment: events.MidCap}
	timing := c.AfterNotice()
	if ipo.Kind != events.Demutualisation {
		timing.From, timing.Nth = first, t.fastEntryDay.At(c)+1
	} else {
		if !t.screens.Demonstrated(c, first, c.Today, weight) {
			return
		}
		move.By, move.FloatView = demutualisation, facts.At(c.Today)
	}
	if float.LessThanOrEqual(t.minimum.At(c)) || full.Above(exact.Of(levels.Data.LargeInclusion.Decimal)) {
		move.Segment = events.LargeCap
	}
	c.Note(move.By, rules.Applied, "it enters as a %s cap; the large cap inclusion level is USD %s", move.Segment, levels.Data.LargeInclusion)
	var tranche events.Seq
	move.Factor, tranche = t.factorOn(c, move.Lands(c.Quiet(), timing))
	causes := []events.Seq{c.Security.Listed.Seq, closing.Seq, levels.Seq, l.seq, tranche}
	t.announce(c, step{Move: move, Timing: timing, Trigger: closing.Seq, Causes: causes}, now.Effective)
}

// latestThresholds returns those that hold on a day. They are dated in UTC, which can be a day
// ahead of the exchange, so tomorrow's count too, unless they were published in advance.
func (s *series) latestThresholds(c *rules.Context, day calendar.Day, review calendar.Month) (facts.Dated[*events.ThresholdsPublished], bool) {
	levels, published := s.thresholds(c, facts.InEffect(day+1), review)
	if levels.Effective > max(day, levels.Known) {
		return s.thresholds(c, facts.InEffect(day), review)
	}
	return levels, published
}

// floatAtEntry is the offer, less what is kept for retail, the greenshoe and locked shares (GEIS 8.1.1 a, b, d).
// A demutualisation hands its shares to its members instead of offering them, so its register is measured.
func (s *series) floatAtEntry(c *rules.Context, ipo *events.IPOListed, v facts.AsOf) (decimal.Decimal, bool) {
	if ipo.Kind == events.Demutualisation {
		return s.float(c, v)
	}
	offer := exact.Int(ipo.OfferedShares - ipo.RetailShares - ipo.GreenshoeShares - ipo.LockedShares)
	float := s.round(c, offer.Div(exact.Int(ipo.Shares)))
	c.Note(fastEntry, rules.Measured, "the float is %s freely offered shares of %d: %s", offer, ipo.Shares, rules.Percent(float))
	return float, true
}

// mayEnter runs the shared entry tests, for an addition between reviews.
func (s *series) mayEnter(c *rules.Context, l limit, v facts.AsOf) bool {
	return !c.IsZeroed(v) && s.standingWarning(c, v) == 0 && s.openToForeigners(c, l) && s.hasRoomToEnter(c, s.testHeadroom(c, l, v))
}

// mayEnterFast keeps out China A shares (GEIS 8.1.3 B) and receipts, which need a liquidity test (GEIS 5.2.3).
func mayEnterFast(c *rules.Context, v facts.AsOf) bool {
	kind := c.Security.Profile(v).SecurityType
	if kind == events.ChinaA {
		return c.Screen(fastEntry.Citing("GEIS 8.1.3 B"), false, "China A shares have no fast entry")
	}
	if _, linked := screens.Underlying(c.Security, v); linked && kind != events.ChinaN {
		return c.Screen(screens.Receipt, false, "a receipt must first pass the liquidity screen")
	}
	return true
}

// largeEnough implements GEIS 8.1.1.
func (s *series) largeEnough(c *rules.Context, float decimal.Decimal, investable, full exact.Fraction, levels *events.ThresholdsPublished) bool {
	if float.LessThanOrEqual(s.minimum.At(c)) {
		needed := exact.Of(levels.InvestableInclusion.Mul(s.lowFloatMultiple.At(c)))
		return c.Screen(fastEntry, investable.Above(needed), "with so low a float, the investable value of USD %s must be above USD %s", investable, needed)
	}
	fullNeeded := exact.Of(levels.MidInclusion.Mul(s.fastFullMultiple.At(c)))
	investableNeeded := exact.Of(levels.MidInclusion.Mul(s.fastInvestMultiple.At(c)))
	return c.Screen(fastEntry, full.Above(fullNeeded) && investable.Above(investableNeeded),
		"the full value of USD %s must be above USD %s, and the investable value of USD %s above USD %s", full, fullNeeded, investable, investableNeeded)
}

// Lands makes a fast entrant whose fifth trading day is in a review week join with the review (GEIS 8.1.3 A).
func (m addition) Lands(c *rules.Context, timing rules.Timing) calendar.Day {
	day := timing.Day(c)
	if m.By != fastEntry {
		return day
	}
	fifth := c.Calendar.After(timing.From-1, timing.Nth-1)
	if effective, inWeek := seriesOf(c).reviewWeekOf(c, fifth); inWeek {
		c.Note(reviewWeek.Citing("GEIS 8.1.3 A"), rules.Applied, "the trading day %s is in a review week, so the addition waits for %s", fifth, effective)
		return max(day, effective)
	}
	return day
}
