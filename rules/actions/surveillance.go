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

func stopsShares(c *rules.Context, effective calendar.Day) (by rules.Rule, stops bool) {
	if supervisor, ok := weightOf(c).(Supervisor); ok {
		return supervisor.StopsShares(c, effective)
	}
	return by, false
}

// learnSurveillance calls off what a review has announced, and leaves it to the next.
func (t *Track) learnSurveillance(c *rules.Context) {
	for _, s := range t.Steps {
		if s.Review == 0 {
			continue
		}
		if by, stops := stopsShares(c, s.Day); stops {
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
	if i := slices.IndexFunc(t.Steps, due); i >= 0 {
		t.Postponed = new(t.Steps[i])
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
	if _, stops := stopsShares(c, s.Timing.Day(c.Quiet())); !stops && !c.IsFrozen(s.Review) {
		c.Note(by, rules.Applied, "the %s review's change of the index shares goes ahead", s.Review)
		t.Schedule(c, s)
	}
}
