package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/exact"
	"github.com/floatbook/floatbook/internal/facts"
	"github.com/floatbook/floatbook/rules"
)

func (t *track) learnIPO(c *rules.Context) {
	if t.name != geis {
		return
	}
	switch ipo := c.Security.IPO(); {
	case ipo.Kind != events.Underwritten:
		c.Note(fastEntry.Citing("GEIS 8.1.3 C, D, F"), rules.Failed, "a listing of kind %s has no fast entry", ipo.Kind)
	case ipo.ForeignProhibited:
		c.Note(fastEntry.Citing("GEIS 8.1.1 c"), rules.Failed, "foreign investors could not take part in the offer")
	case ipo.OfferedShares == 0:
		c.Note(fastEntry, rules.NotTested, "the IPO does not state its offered shares")
	default:
		t.watchFastEntry(c)
	}
}

// learnPrice tests the first day's close, and tests again if that is corrected before the addition lands.
func (t *track) learnPrice(c *rules.Context, f facts.Fact) {
	if t.name != geis || t.Standing.Status != rules.Candidate || c.Waited || c.Security.IPO() == nil || f.Effective != firstTradingDay(c) {
		return
	}
	t.Withdraw(c, rules.Superseded, func(s step) bool {
		move, adds := s.Move.(addition)
		return adds && move.By == fastEntry
	})
	t.learnIPO(c)
}

// watchFastEntry tests now, and again as each of the next days ends while the price, its rate or the thresholds are missing.
func (t *track) watchFastEntry(c *rules.Context) {
	t.FastEntryUntil = c.Calendar.After(max(c.Today, firstTradingDay(c)), t.fastEntryDay.At(c))
	t.Replan()
	t.testFastEntry(c)
}

func (t *track) testFastEntry(c *rules.Context) {
	ipo := c.Security.IPO()
	if ipo == nil || t.Standing.Status != rules.Candidate {
		t.FastEntryUntil = 0
		return
	}
	first := firstTradingDay(c)
	onFirstDay, now := facts.InEffect(first), facts.InEffect(max(c.Today, first))
	closing, _ := c.Security.Close(onFirstDay)
	price, priced := c.Security.PriceUSD(c.Market, onFirstDay)
	// Thresholds are dated in UTC, which can be a day ahead of the exchange.
	levels, published := thresholdsOf(c, facts.InEffect(now.Effective+1))
	if closing.Effective != first || !priced || !published {
		if c.Today == t.FastEntryUntil || closing.Effective == first {
			c.Note(fastEntry, rules.NotTested, "it needs the close of %s, that currency's rate and the region's thresholds", first)
		}
		return
	}
	t.FastEntryUntil = 0

	// Only the offer counts, less what is kept for retail, the greenshoe and locked shares (GEIS 8.1.1 a, b, d).
	offer := exact.Int(ipo.OfferedShares - ipo.RetailShares - ipo.GreenshoeShares - ipo.LockedShares)
	float := t.round(c, offer.Div(exact.Int(ipo.Shares)))
	c.Note(fastEntry, rules.Measured, "the float is %s freely offered shares of %d: %s", offer, ipo.Shares, rules.Percent(float))
	l := t.limit(c, now)
	investable := price.Mul(exact.Int(ipo.Shares)).Mul(exact.Of(decimal.Min(float, l.fol)))
	large := t.largeEnough(c, float, investable, companyValue(c, onFirstDay), levels.Data)
	c.Cite(closing.Seq, levels.Seq)
	if !large || c.IsZeroed(now) || t.warned(c, now) != 0 || !t.openToForeigners(c, l) || !t.hasRoomToEnter(c, t.testHeadroom(c, l, now)) {
		return
	}
	timing := c.AfterNotice()
	timing.From, timing.Nth = first, t.fastEntryDay.At(c)+1
	t.Schedule(c, step{
		Move:    addition{By: fastEntry, Float: float, FOL: l.fol},
		Timing:  timing,
		Trigger: closing.Seq,
		Causes:  []events.Seq{c.Security.Listed.Seq, closing.Seq, levels.Seq, l.seq},
	})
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

// companyValue is the full market value in dollars of the company's priced lines, net of treasury (GEIS 7.3.2).
func companyValue(c *rules.Context, v facts.View) (value exact.Fraction) {
	for _, line := range c.Security.Lines() {
		if price, priced := line.PriceUSD(c.Market, v); priced {
			value = value.Add(price.Mul(line.Register(v).Outstanding()))
		}
	}
	return value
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
