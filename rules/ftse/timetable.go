package ftse

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/rules"
)

const quarter = 3 // months from one review to the next

// A timetable is the days of one review at one exchange.
type timetable struct {
	month                                                 calendar.Month
	cutOff, entryCutOff, lockDown, weekStart, effectiveOn calendar.Day
}

func (s *series) timetable(c *rules.Context, review calendar.Month) timetable {
	return timetable{
		month:       review,
		cutOff:      c.ReviewDay(s.cutOff, review),
		entryCutOff: s.entryCutOffOf(c, review),
		lockDown:    c.ReviewDay(s.lockDown, review),
		weekStart:   c.Quiet().ReviewDay(s.weekStart, review),
		effectiveOn: s.effectiveOn(c, review),
	}
}

func (s *series) entryCutOffOf(c *rules.Context, review calendar.Month) calendar.Day {
	return c.ReviewDay(s.own.entryCutOffRule(c, review), review)
}

func (s *series) addsAt(c *rules.Context, review calendar.Month) bool {
	return slices.Contains(s.additionMonths.At(c), review.Name())
}

func (s *series) effectiveOn(c *rules.Context, review calendar.Month) calendar.Day {
	return c.Calendar.OnOrAfter(c.ReviewDay(s.effective, review))
}

// reviewAfter returns the first review that is not yet in force on a day.
func (s *series) reviewAfter(c *rules.Context, day calendar.Day) calendar.Month {
	review := (day.Month() - 1).QuarterEnd()
	for s.effectiveOn(c, review) <= day {
		review += quarter
	}
	return review
}

// firstReview returns the first review for which the rule gives a day on or after from.
func firstReview(c *rules.Context, rule dayRule, from calendar.Day) calendar.Month {
	review := from.Month().QuarterEnd()
	for c.ReviewDay(rule, review) < from {
		review += quarter
	}
	return review
}

// reviewWeekOf returns the effective day of the review in whose week a day falls, if it does.
func (s *series) reviewWeekOf(c *rules.Context, day calendar.Day) (effective calendar.Day, inWeek bool) {
	review := s.reviewAfter(c, day)
	return s.effectiveOn(c, review), day >= c.ReviewDay(s.weekStart, review)
}

// seriesOf returns the series of a context. A move is plain data, so this is how it reaches the timetable.
func seriesOf(c *rules.Context) *series {
	s, _ := c.Methodology.(*series)
	return s
}

// Timetable implements rules.Methodology.
func (s *series) Timetable(c *rules.Context, from calendar.Day) rules.Review {
	t := s.timetable(c, s.reviewAfter(c, from-1))
	return rules.Review{Month: t.month, CutOff: t.cutOff, EntryCutOff: t.entryCutOff, Announced: t.lockDown, Effective: t.effectiveOn}
}
