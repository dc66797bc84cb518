package factor

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// An Admission is a move that may make a security a member.
type Admission interface{ Admits() bool }

// Zero takes a security out after T+2, and withdraws any admission that would undo that.
func Zero[P rules.Weighed](c *rules.Context, plan *rules.Plan[P], d rules.Decision, by rules.Rule) {
	plan.Withdraw(c, by, func(s rules.Step[P]) bool {
		move, ok := s.Move.(Admission)
		return ok && move.Admits() && s.Day >= d.Effective
	})
	plan.Schedule(c, rules.Triggered[P](c, d.Stamp, rules.Deletion[P]{By: by}))
}

// AtHand returns the facts from which an extraordinary review is made, and whether the registration is among them.
func AtHand(c *rules.Context, by facts.Stamp) (facts.AsOf, bool) {
	v := facts.AsOf{Known: c.Today, Effective: max(c.Today, by.Effective)}
	if !c.Registered(v) {
		c.Note(rules.Registration, rules.NoChange, "no registration counts on %s, so there is nothing to review", v.Effective)
		return v, false
	}
	return v, true
}

// BearsOnFloat reports whether a fact can change how the register measures.
func BearsOnFloat(f facts.Fact) bool {
	switch f.Data.(type) {
	case *events.HoldingChanged, *events.HolderClassified, *events.RegisterReported, *events.FloatReported, *events.SharesChanged,
		*events.LockupStarted, *events.LockupExpired, *events.SharesOffered, *events.SharesRepurchased:
		return true
	}
	return false
}
