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

// dayOf applies a timetable rule as it is valid for a review, whichever day's rules are running.
func dayOf(c *rules.Context, rule dayRule, review calendar.Month) calendar.Day {
	running := c.RulesOf
	c.ForReview(review)
	day := rule.At(c).In(review, c.Calendar)
	c.RulesOf = running
	return day
}

func (s *series) timetable(c *rules.Context, review calendar.Month) timetable {
	return timetable{
		month:       review,
		cutOff:      dayOf(c, s.cutOff, review),
		entryCutOff: s.entryCutOffOf(c, review),
		lockDown:    dayOf(c, s.lockDown, review),
		weekStart:   dayOf(c.Quiet(), s.weekStart, review),
		effectiveOn: s.effectiveOn(c, review),
	}
}

func (s *series) entryCutOffOf(c *rules.Context, review calendar.Month) calendar.Day {
	if s.name == geis && !s.addsAt(c, review) {
		return dayOf(c, s.quarterlyEntryCutOff, review)
	}
	return dayOf(c, s.entryCutOff, review)
}

func (s *series) addsAt(c *rules.Context, review calendar.Month) bool {
	return slices.Contains(s.additionMonths.At(c), review.Name())
}

func (s *series) effectiveOn(c *rules.Context, review calendar.Month) calendar.Day {
	return c.Calendar.OnOrAfter(dayOf(c, s.effective, review))
}

// reviewAfter returns the first review that is not yet in force on a day.
func (s *series) reviewAfter(c *rules.Context, day calendar.Day) calendar.Month {
	review := (day.Month() - 1).QuarterEnd()
	for s.effectiveOn(c, review) <= day {
		review += quarter
	}
	return review
}

// firstReview returns the first review whose given day is not before a day.
func firstReview(c *rules.Context, rule dayRule, from calendar.Day) calendar.Month {
	review := from.Month().QuarterEnd()
	for dayOf(c, rule, review) < from {
		review += quarter
	}
	return review
}

// reviewWeekOf returns the effective day of the review in whose week a day falls, if it does.
func (s *series) reviewWeekOf(c *rules.Context, day calendar.Day) (effective calendar.Day, inWeek bool) {
	review := s.reviewAfter(c, day)
	return s.effectiveOn(c, review), day >= dayOf(c, s.weekStart, review)
}

// seriesOf gives a move the parameters that count its day.
func seriesOf(c *rules.Context) *series {
	s, _ := c.Methodology.(*series)
	return s
}

// Timetable implements rules.Methodology.
func (s *series) Timetable(c *rules.Context, from calendar.Day) rules.Review {
	t := s.timetable(c, s.reviewAfter(c, from-1))
	return rules.Review{Month: t.month, CutOff: t.cutOff, EntryCutOff: t.entryCutOff, Announced: t.lockDown, Effective: t.effectiveOn}
}
