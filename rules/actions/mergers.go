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
	switch f.Data.(type) {
	case *events.SharesConverted:
		t.absorb(c, t.rules.conversion, f, from)
	case *events.TakeoverCompleted:
		t.absorb(c, t.rules.takeover, f, from)
	case *events.SpinoffDistributed:
		f.Effective = max(f.Effective, c.Security.Listed.Effective)
		if !c.Registered(facts.Everything) {
			return
		}
		t.inherit(c, f.Stamp, from)
		// The parent's weight may yet change, so it is read again on the last day that gives notice.
		if last := c.Calendar.Before(c.Calendar.OnOrAfter(f.Effective), c.AfterNotice().Notice+1); last >= c.Announced {
			t.Watches = append(t.Watches, watch{Day: last, Action: f.Stamp, Parent: from})
		}
	}
}

// absorb adds the shares issued for another line, whatever their number, as that line leaves.
func (t *Track) absorb(c *rules.Context, by rules.Rule, f facts.Fact, from events.SecurityID) {
	issued := c.Security.IssuedBy(f.Seq)
	c.Note(by, rules.Measured, "on %s the holders of %s get %s new shares", f.Effective, from, issued)
	t.adjust(c, adjustment{Stamp: f.Stamp, By: by, Factor: one, Added: issued})
	if remeasurer, ok := weightOf(c).(Remeasurer); ok && f.Effective > c.Security.Listed.Effective {
		remeasurer.Remeasure(c, by, f.Stamp)
	}
}

// inherit puts a child in its parent's index, at its parent's weight, until a review tests it.
func (t *Track) inherit(c *rules.Context, action facts.Stamp, parent events.SecurityID) {
	ofParent, track, followed := c.Peers.Peer(c.Methodology, parent)
	if followed && weightOf(c).Inherit(c, t.rules.spinOff, action, track, ofParent, action.Effective) {
		c.Note(t.rules.spinOff, rules.Applied, "its parent %s is a member on %s, so the security joins at the same weight", parent, action.Effective)
	} else {
		c.Note(t.rules.spinOff, rules.NoChange, "its parent %s is not a member on %s", parent, action.Effective)
	}
	c.Cite(action.Seq)
}
