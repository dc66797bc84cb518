package actions

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A pending action is one whose inputs may still change. An action takes them on its own effective
// day, so what it has scheduled is worked out again whenever a fact that it reads may have changed.
type pending struct {
	Action facts.Stamp
	// Parent is the security whose action it is, if that is another.
	Parent events.SecurityID
	// Scheduled says that it has a step or had one that landed, which ends it.
	Scheduled bool
	// Day is the last day on which it is looked at if it has no step.
	Day calendar.Day
	// Investable is an offering's yardstick: the investable shares in force as its day begins.
	Investable exact.Fraction
	// Recounted says that a spin-off's child is counted again as it joins.
	Recounted bool
}

// fact returns the action itself, on the day from which it counts for this security.
func (p *pending) fact(c *rules.Context) facts.Fact {
	f, _ := c.Security.Action(p.Action.Seq)
	if p.Parent != "" {
		f = c.Security.ReceivedBy(p.Action.Seq)
	}
	f.Stamp = p.Action
	return f
}

// await starts to follow an action, and works it out for the first time.
func (t *Track) await(c *rules.Context, p pending) {
	t.awaitReview(c)
	p.Day = max(p.Day, p.Action.Effective, c.Announced)
	t.workOut(c, &p)
	t.Watches = append(t.Watches, p)
}

// HasPending reports whether [Track.Amend] has anything to do.
func (t *Track) HasPending() bool { return len(t.Watches) > 0 }

// Amend works out again what the pending actions have scheduled. It changes nothing if their inputs are the same.
func (t *Track) Amend(c *rules.Context) {
	t.Watches = slices.DeleteFunc(t.Watches, func(p pending) bool {
		return c.Today > p.Day && t.stepOf(p.Action.Seq) == nil
	})
	for i := range t.Watches {
		p := &t.Watches[i]
		if !p.Scheduled || t.stepOf(p.Action.Seq) != nil {
			t.workOut(c, p)
		}
	}
}

func (t *Track) workOut(c *rules.Context, p *pending) {
	switch data := p.fact(c).Data.(type) {
	case *events.SharesOffered:
		t.testOffering(c, p, data)
	case *events.SharesConverted:
		t.absorb(c, t.rules.conversion, p)
	case *events.TakeoverCompleted:
		t.absorb(c, t.rules.takeover, p)
	case *events.SpinoffDistributed:
		t.inherit(c, p, data)
	}
}

// endDay takes the decisions of pending actions that rest on a whole day's facts.
func (t *Track) endDay(c *rules.Context) {
	for _, p := range t.Watches {
		switch data := p.fact(c).Data.(type) {
		case *events.RightsIssued:
			if c.Today >= p.Action.Effective-1 {
				t.testRights(c, p.fact(c), data)
			}
		case *events.SpinoffDistributed:
			if c.Today == p.Day {
				t.testChild(c, p)
			}
		}
	}
}

// nextPendingDay returns the next day at whose end the pending actions are looked at, for prices and rates come untold.
// That is every day from the last that gives one of them its notice.
func (t *Track) nextPendingDay(c *rules.Context) calendar.Day {
	day := calendar.Forever
	for _, p := range t.Watches {
		day = min(day, c.Calendar.Before(c.Calendar.OnOrAfter(p.Action.Effective), c.AfterNotice().Notice+1))
	}
	return day
}

// stepOf returns the adjustment that a record has scheduled, or nil.
func (t *Track) stepOf(seq events.Seq) *step {
	for i := range t.Steps {
		if _, adjusts := t.Steps[i].Move.(adjustment); adjusts && t.Steps[i].Trigger == seq {
			return &t.Steps[i]
		}
	}
	return nil
}

// dayOf returns the day on which an action's step lands, or would if it were scheduled now.
func (t *Track) dayOf(c *rules.Context, action facts.Stamp) calendar.Day {
	if s := t.stepOf(action.Seq); s != nil {
		return s.Day
	}
	return c.AfterNotice().NotBefore(action.Effective).Day(c.Quiet())
}
