package replay

import (
	"cmp"
	"context"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// quietMonths is how long a weight must stand still before no more can follow. The longest
// wait in any methodology is a ban of a year, and then up to a year until the next review.
const quietMonths = 24

// lastDay returns the last day that a query looks at: the one that it gave or, if it gave none and its source
// is a what-if that follows a security, that of the what-if's last effect. That is at least the usual six
// months ahead. It returns 0 where the query's own default applies.
func lastDay(ctx context.Context, source Source, view View, given calendar.Day) (calendar.Day, error) {
	w, isWhatIf := source.(*WhatIf)
	if given != 0 || !isWhatIf || w.Follow == "" {
		return given, nil
	}
	today := calendar.DayOf(w.Clock.UTC())
	only := Comparison{Securities: []events.SecurityID{w.Follow}}
	with := only.newCourse(Side{w, view})
	without := only.newCourse(Side{w, view}.withoutWhatIfEvents())
	settled := today
	for _, c := range []*course{with, without} {
		c.since = logsEnd
		if err := c.through(ctx, c.side.Source, c.query, 0); err != nil {
			return 0, err
		}
		settled = max(settled, c.lastExpiry(w.Follow))
	}
	for _, r := range w.Added {
		if r.Event != nil {
			settled = max(settled, r.Event.Effective, calendar.DayOf(r.Event.Time.UTC()))
		}
	}

	horizon := today.AddMonths(12 * MaxForecastYears)
	for reached := today; reached < min(settled.AddMonths(quietMonths), horizon); {
		reached = min(settled.AddMonths(quietMonths), horizon)
		if err := cmp.Or(with.forecast(ctx, with.query, reached), without.forecast(ctx, without.query, reached)); err != nil {
			return 0, err
		}
		settled = max(settled, with.lastChangeNotIn(without), without.lastChangeNotIn(with))
	}
	return min(horizon, max(today.AddMonths(lookAheadMonths), with.lastChangeNotIn(without), without.lastChangeNotIn(with))), nil
}

// lastExpiry returns the day on which a security's last lock-up ends, or 0.
func (s *course) lastExpiry(id events.SecurityID) (last calendar.Day) {
	if security, _ := s.book.Facts(id); security != nil {
		for _, lockup := range security.LockupsIn(facts.Everything) {
			last = max(last, lockup.Expires)
		}
	}
	return last
}

// lastChangeNotIn returns the day of the last change of weight that another course does not also have, or 0.
func (s *course) lastChangeNotIn(other *course) (last calendar.Day) {
	for at, changes := range s.changes {
		for _, change := range changes {
			if !slices.ContainsFunc(other.changes[at], func(c Change) bool { return c.fulfils(change) && c.Previous.Equal(change.Previous) }) {
				last = max(last, change.Effective)
			}
		}
	}
	return last
}
