package actions

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A Supervisor is a methodology's track under which an exchange's surveillance
// holds back a review's change of a member's index shares, as it does that of its weight.
type Supervisor interface {
	// StopsShares reports whether the change that is due on a day is called off, and traces why.
	StopsShares(c *rules.Context, effective calendar.Day) (by rules.Rule, stops bool)
	// PostponementDay returns the day at whose end a review's change may be postponed, or Forever.
	PostponementDay(c *rules.Context, review calendar.Month) calendar.Day
	// PostponesShares reports whether such a change must wait today, and the days of notice with which it then goes ahead.
	PostponesShares(c *rules.Context) (by rules.Rule, notice int, postpones bool)
}

// A Warned is a methodology's track under which a warning notice after a review's cut-off stops its change of index shares.
type Warned interface {
	// WarnedLate reports whether one stops a review, and traces why.
	WarnedLate(c *rules.Context, review calendar.Month) (by rules.Rule, stops bool)
}

// stopsShares reports whether a late warning or surveillance calls off a review's change.
func stopsShares(c *rules.Context, review calendar.Month, effective calendar.Day) (by rules.Rule, stops bool) {
	if warned, ok := weightOf(c).(Warned); ok {
		if by, stops = warned.WarnedLate(c, review); stops {
			return by, true
		}
	}
	if supervisor, ok := weightOf(c).(Supervisor); ok {
		return supervisor.StopsShares(c, effective)
	}
	return by, false
}

// callOff withdraws what a review has announced, if a warning or surveillance stops it, and leaves it to the next.
func (t *Track) callOff(c *rules.Context) {
	for _, s := range t.Steps {
		if s.Review == 0 {
			continue
		}
		if by, stops := stopsShares(c, s.Review, s.Day); stops {
			t.Freeze(c, by, s.Review)
			t.awaitReview(c)
		}
	}
}

// nextPostponement returns the day on which to look at a review's change: its Thursday, and daily while it waits.
func (t *Track) nextPostponement(c *rules.Context) calendar.Day {
	if t.Postponed != nil {
		return c.Today
	}
	for _, s := range t.Steps {
		if day := postponementDay(c, s); day >= c.Today && day != calendar.Forever {
			return day
		}
	}
	return calendar.Forever
}

func postponementDay(c *rules.Context, s step) calendar.Day {
	if s.Review != 0 {
		if supervisor, ok := weightOf(c).(Supervisor); ok {
			return supervisor.PostponementDay(c.Quiet(), s.Review)
		}
	}
	return calendar.Forever
}

// postpone holds a review's change while it must wait, and then announces it again.
func (t *Track) postpone(c *rules.Context) {
	supervisor, ok := weightOf(c).(Supervisor)
	if !ok {
		return
	}
	by, notice, postpones := supervisor.PostponesShares(c)
	if !postpones {
		t.resume(c, by, notice)
		return
	}
	due := func(s step) bool { return postponementDay(c, s) == c.Today }
	if slices.ContainsFunc(t.Steps, due) {
		// The undoing of a retracted event does not wait. The next review works it out again.
		if i := slices.IndexFunc(t.Steps, func(s step) bool { return due(s) && !restores(s) }); i >= 0 {
			t.Postponed = new(t.Steps[i])
		}
		t.Withdraw(c, by, due)
		t.awaitReview(c) // the next review replaces a change that still waits
	}
}

func (t *Track) resume(c *rules.Context, by rules.Rule, notice int) {
	if t.Postponed == nil {
		return
	}
	s := *t.Postponed
	t.Postponed = nil
	ended, _ := facts.Latest[*events.SurveillanceEnded](c.Security.Other, c.Now())
	s.Timing.Told, s.Timing.Notice, s.Causes = c.Announced, notice, append(slices.Clip(s.Causes), ended.Seq)
	if _, stops := stopsShares(c, s.Review, s.Timing.Day(c.Quiet())); !stops && !c.IsFrozen(s.Review) {
		c.Note(by, rules.Applied, "the %s review's change of the index shares goes ahead", s.Review)
		t.Schedule(c, s)
	}
}
