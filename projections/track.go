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
	// A track of weights sets shares, its companion for the index shares. That companion sets weights, to point back.
	shares, weights *track

	announced  []rules.Change
	since      calendar.Day // the day on which the weight in force last changed
	sequence   uint64       // of the last notice
	dueOn      calendar.Day // the day for which it is in the agenda
	trace      *rules.Trace
	segments   *announcedSegments // nil until a review ranks the security's region
	correction *correction        // nil unless what was published differs from what the rules give
}

// announcedSegments is what subscribers have been told of a security's size segment.
type announcedSegments struct {
	Changes    []rules.Change
	Sequence   uint64 // of the last notice
	Correction *correction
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

// begin starts a call into the rules, and its entry in the trace. The book reuses one context, so it is valid until the next call.
func (b *Book) begin(t *track, entry rules.Entry) *rules.Context {
	b.context = b.contextOf(t)
	t.security.asked = false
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

// emit passes on a call's warnings, and announces any change of the track's steps. It reports whether they changed.
func (b *Book) emit(t *track, c *rules.Context) (changed bool) {
	for _, text := range c.Warnings {
		b.effect.Warnings = append(b.effect.Warnings, Warning{t.security.ID, t.methodology.Name(), c.Today, text})
	}
	c.Warnings = nil
	if t.weights != nil && b.emit(t.weights, c) { // a corporate action changed the weight too
		b.reschedule(t.weights, c)
	}
	changed, withdrawn := t.Changed()
	if changed {
		b.announce(t, c, withdrawn)
	}
	return changed
}

// finishCall emits what a call into the rules decided. If the steps changed, or replan is set, it also works out when the track is next due.
func (b *Book) finishCall(t *track, c *rules.Context, replan bool) {
	if !b.emit(t, c) && !replan {
		return
	}
	b.touch(t.security)
	if t.NextStep() <= c.Today { // an opening weight
		b.land(t)
	} else {
		b.reschedule(t, c)
	}
}

// land puts today's steps in force.
func (b *Book) land(t *track) {
	c := b.begin(t, rules.Entry{Occasion: rules.OnLanding, Title: "in force"})
	var yesterday decimal.Decimal
	if t.segments != nil {
		yesterday = t.published()
	}
	b.landSteps(t, c)
	t.correction = t.correction.land(t.announced, c.Today)
	for len(t.announced) > 0 && t.announced[0].Day <= c.Today {
		b.notify(t, c, t.topic(), events.WeightEffective, t.announced[0])
		b.landings.Values = packLanding(b.landings.Values, t, t.announced[0].Day, t.announced[0].Weight)
		t.since = t.announced[0].Day
		t.announced = t.announced[1:]
	}
	if len(t.announced) == 0 {
		t.announced = nil
	}
	b.landSegment(t, c, yesterday)
	b.reschedule(t, c)
}

// reschedule puts a track in the agenda for its next step, or for the midnight that ends the day of its next decision.
func (b *Book) reschedule(t *track, c *rules.Context) {
	dueOn := t.nextChange()
	if decision := t.NextDecision(c.Quiet()); decision < dueOn {
		dueOn = decision + 1
	}
	if dueOn != t.dueOn {
		t.addToAgenda(dueOn)
	}
	t.dueOn = dueOn
}
