package actions

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// end takes out a line that is taken over or converted.
func (t *Track) end(c *rules.Context, by rules.Rule, f facts.Fact) {
	c.Note(by, rules.Applied, "the line ends on %s", f.Effective)
	weightOf(c).Remove(c, by, f.Stamp, true)
	t.Remove(c, by, f.Stamp, true)
}

// Receive reacts to another security's action that names this one, and has just been filed with it.
func (t *Track) Receive(c *rules.Context, f facts.Fact, from events.SecurityID) {
	if _, spunOff := f.Data.(*events.SpinoffDistributed); spunOff {
		if !c.Registered(facts.Everything) {
			return
		}
		f.Effective = max(f.Effective, c.Security.Listed.Effective)
	}
	t.await(c, pending{Action: f.Stamp, Parent: from})
}

// absorb adds the shares issued for another line, whatever their number, as that line leaves.
func (t *Track) absorb(c *rules.Context, by rules.Rule, p *pending) {
	issued := c.Security.IssuedBy(p.Action.Seq)
	c.Note(by, rules.Measured, "on %s the holders of %s get %s new shares", p.Action.Effective, p.Parent, issued)
	t.Put(c, by, rules.Triggered[count](c, p.Action, adjustment{Stamp: p.Action, By: by, Factor: one, Added: issued}))
	p.Scheduled = true
	if remeasurer, ok := weightOf(c).(Remeasurer); ok && p.Action.Effective > c.Security.Listed.Effective {
		remeasurer.Remeasure(c, by, p.Action)
	}
}
