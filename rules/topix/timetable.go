package topix

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// quarterReviewed returns the last month of the quarter whose fiscal years a month reviews, if it reviews any (FFW (2)).
func (m *methodology) quarterReviewed(c *rules.Context, review calendar.Month) (calendar.Month, bool) {
	quarter := review - calendar.Month(m.reviewLag.At(c))
	return quarter, quarter == quarter.QuarterEnd()
}

// yearEnd returns the end of the security's fiscal year that a month reviews, or zero if it reviews none.
// Each month is judged by the fiscal year of its own time, so a change of year end skips no annual report.
func (m *methodology) yearEnd(c *rules.Context, review calendar.Month, known calendar.Day) calendar.Day {
	quarter, reviewed := m.quarterReviewed(c, review)
	for month := quarter; reviewed && month > quarter-3; month-- {
		last := month.Last()
		if end := c.Security.Profile(facts.AsOf{Known: known, Effective: last}).FiscalYearEnd; end != nil && int(*end) == int(month.Name()) {
			return last
		}
	}
	return 0
}

// annualView returns the facts on which a periodic review rests.
func (m *methodology) annualView(c *rules.Context, cutOff, yearEnd calendar.Day) facts.AsOf {
	if m.annualReport.At(c) {
		return facts.AsOf{Known: cutOff, Effective: yearEnd}
	}
	return facts.At(cutOff)
}

func (m *methodology) reviewsLiquidity(c *rules.Context, review calendar.Month) bool {
	return slices.Contains(m.liquidityReviews.At(c), review.Name())
}

func (m *methodology) beginsTransition(c *rules.Context, review calendar.Month) bool {
	return review == m.specifiedEquityFrom.At(c).Month()
}

// nextReview returns the first month after the last one decided in which there may be something to decide.
func (t *track) nextReview(c *rules.Context) calendar.Month {
	for month := t.Decided + 1; ; month++ {
		_, periodic := t.quarterReviewed(c, month)
		_, joins := t.joins(c, t.Standing.Status, month)
		if periodic || joins || t.reviewsLiquidity(c, month) || t.beginsTransition(c, month) {
			return month
		}
	}
}

// firstReview returns the first review from a month on that fits, looking as far as two fiscal years can reach.
func (m *methodology) firstReview(c *rules.Context, from calendar.Month, fits func(rules.Review) bool) (rules.Review, bool) {
	horizon := from + calendar.Month(24+m.reviewLag.At(c))
	for month := from; month <= horizon; month++ {
		if days := m.days.Days(c, month); fits(days) {
			return days, true
		}
	}
	return rules.Review{}, false
}

// Timetable implements rules.Methodology.
func (m *methodology) Timetable(c *rules.Context, from calendar.Day) rules.Review {
	a, arrived := m.arrivalIn(c, facts.Everything)
	days, _ := m.firstReview(c, from.Month()-1, func(r rules.Review) bool {
		joins := arrived && r.Month == m.joiningMonth(c, a) && !m.isStockTransfer(c)
		return r.Effective >= from && (joins || m.reviewsLiquidity(c, r.Month) || m.yearEnd(c, r.Month, r.CutOff) != 0)
	})
	return days
}

// noteWait answers "why did nothing change?" for a fact that only a periodic review reads.
func (m *methodology) noteWait(c *rules.Context, f facts.Fact) {
	days, found := m.firstReview(c, max(f.Known, f.Effective).Month(), func(r rules.Review) bool {
		end := m.yearEnd(c, r.Month, r.CutOff)
		return end != 0 && m.annualView(c, r.CutOff, end).Counts(f.Stamp) && c.Registered(m.annualView(c, r.CutOff, end))
	})
	if found {
		c.Note(rules.Timetable, rules.NoChange, "known on %s and effective on %s, it first counts at the periodic review of %s, in force from %s",
			f.Known, f.Effective, days.Month, days.Effective)
	}
}

// noteLiquidityWait does the same for an assessment of liquidity.
func (m *methodology) noteLiquidityWait(c *rules.Context, f facts.Fact) {
	days, found := m.firstReview(c, max(f.Known, f.Effective).Month(), func(r rules.Review) bool {
		return m.reviewsLiquidity(c, r.Month) && facts.At(r.CutOff).Counts(f.Stamp)
	})
	if found {
		c.Note(liquidityFactor, rules.NoChange, "it first counts at the liquidity review of %s, in force from %s", days.Month, days.Effective)
	}
}
