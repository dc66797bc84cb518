package projections

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/actions"
)

// A track is a methodology's track of a security, with what subscribers have been told of it.
type track struct {
	rules.Track
	security    *security
	methodology rules.Methodology
	number      int
	// A track of weights has a companion for its index shares, which points back. Each has only the other.
	shares, weights *track

	told     []rules.Change
	since    calendar.Day // the weight in force has been so
	sequence uint64       // of the last notice
	wake     calendar.Day
	trace    *rules.Trace
	segments *segmentsTold // nil until a review ranks the security's region
}

// segmentsTold is what subscribers have been told of a security's size segment.
type segmentsTold struct {
	Changes  []rules.Change
	Sequence uint64 // of the last notice
}

// contextOf returns what the rules may read of a track now.
func (b *Book) contextOf(t *track) rules.Context {
	x := t.security.exchange
	c := rules.Context{
		Methodology: t.methodology,
		Security:    &t.security.Security,
		Market:      &b.market,
		Peers:       peers{b},
		Calendar:    t.methodology.BusinessDays(x.calendar),
		Today:       x.today,
		Announced:   x.today,
		RulesOf:     x.today,
	}
	if b.returned.After(b.clock) {
		c.Announced = max(x.today, x.dayAt(b.returned))
	}
	return c
}

// begin prepares the one context for a call into the rules, and its entry in the trace.
func (b *Book) begin(t *track, entry rules.Entry) *rules.Context {
	b.context, t.security.asked = b.contextOf(t), false
	b.context.Trace = t.trace
	if t.trace != nil {
		if t.weights != nil {
			entry = actions.Entry(entry)
		}
		entry.Day = b.context.Today
		if entry.Occasion == rules.OnEvent && b.applying != 0 {
			entry.Event = &events.Cause{Seq: b.applying}
		}
		t.trace.Begin(entry)
	}
	return &b.context
}

// report passes on a call's warnings, and announces and reports any change of its steps.
func (b *Book) report(t *track, c *rules.Context) (changed bool) {
	for _, text := range c.Warnings {
		b.effect.Warnings = append(b.effect.Warnings, Warning{t.security.ID, t.methodology.Name(), c.Today, text})
	}
	c.Warnings = nil
	if t.weights != nil && b.report(t.weights, c) { // a corporate action changed the weight too
		b.plan(t.weights, c)
	}
	changed, withdrawn := t.Changed()
	if changed {
		b.announce(t, c, withdrawn)
	}
	return changed
}

// settle follows a call into the rules during a day. It sets the next waking if asked to, or if the steps changed.
func (b *Book) settle(t *track, c *rules.Context, replan bool) {
	if !b.report(t, c) && !replan {
		return
	}
	if t.NextStep() <= c.Today { // an opening weight
		b.land(t)
	} else {
		b.plan(t, c)
	}
}

// land puts today's steps in force.
func (b *Book) land(t *track) {
	c := b.begin(t, rules.Entry{Occasion: rules.OnLanding, Title: "in force"})
	var yesterday decimal.Decimal
	if t.segments != nil {
		_, yesterday = t.InForce()
	}
	t.Land(c)
	for len(t.told) > 0 && t.told[0].Day <= c.Today {
		b.notify(t, c, t.topic(), events.WeightEffective, t.told[0])
		t.since, t.told = t.told[0].Day, t.told[1:]
	}
	if len(t.told) == 0 {
		t.told = nil
	}
	b.landSegment(t, c, yesterday)
	b.plan(t, c)
}

func (b *Book) plan(t *track, c *rules.Context) {
	wake := t.NextStep()
	if decision := t.NextDecision(c.Quiet()); decision < wake {
		wake = decision + 1
	}
	if wake != t.wake {
		t.enlist(wake)
	}
	t.wake = wake
}
