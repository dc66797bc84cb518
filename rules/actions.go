package rules

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// Actions is what a corporate action may do to a [Plan], whatever the parts of its weight.
type Actions interface {
	// Remove schedules a deletion that a fact causes. After a final one the security is delisted.
	Remove(c *Context, by Rule, cause facts.Stamp, final bool)
	// Inherit schedules the standing that a parent will have on a day, in place of any that the same fact scheduled.
	// It reports false if the parent will not be a member.
	Inherit(c *Context, by Rule, cause facts.Stamp, parent Schedule, ofParent *Context, day calendar.Day) bool
	// Cancel withdraws what a record triggered for a day or later.
	Cancel(c *Context, by Rule, trigger events.Seq, from calendar.Day)
	// KeepOut withdraws the additions that are scheduled.
	KeepOut(c *Context, by Rule)
	// HandOver makes one record the trigger of what another triggered.
	HandOver(from, to events.Seq)
}

// Remove implements [Actions].
func (p *Plan[P]) Remove(c *Context, by Rule, cause facts.Stamp, final bool) {
	p.Schedule(c, Triggered[P](c, cause, Deletion[P]{By: by, Final: final}))
}

// Cancel implements [Actions].
func (p *Plan[P]) Cancel(c *Context, by Rule, trigger events.Seq, from calendar.Day) {
	p.Withdraw(c, by, func(s Step[P]) bool { return s.Trigger == trigger && s.Day >= from })
}

// KeepOut implements [Actions].
func (p *Plan[P]) KeepOut(c *Context, by Rule) {
	// Once an addition is withdrawn, a later step that had nothing to do may be one.
	for before := -1; before != len(p.Steps); {
		before = len(p.Steps)
		p.Withdraw(c, by, func(s Step[P]) bool {
			standing := p.On(c, s.Day-1)
			wasMember := standing.Status == Member
			s.apply(c.Quiet(), &standing)
			return !s.Opening && !wasMember && standing.Status == Member
		})
	}
}

// HandOver implements [Actions].
func (p *Plan[P]) HandOver(from, to events.Seq) {
	for i := range p.Steps {
		if s := &p.Steps[i]; s.Trigger == from {
			s.Trigger, s.Causes = to, append(slices.Clip(s.Causes), to)
		}
	}
}

// An Inheritance is the move that makes a security a member with another's parts.
type Inheritance[P Weighed] struct {
	By    Rule
	Parts P
}

// Apply implements [Move].
func (m Inheritance[P]) Apply(c *Context, s *Standing[P], _ *Step[P]) []Rule {
	if s.Status == Member {
		return nil
	}
	*s = Standing[P]{Member, m.Parts}
	c.NoteWeight(m.By, "weight = the parent's %s", Percent(s.Weight()))
	return []Rule{m.By}
}

func (p *Plan[P]) plan() *Plan[P] { return p }

// Inherit implements [Actions]. Parts that hold something of the parent's alone drop it in a method Inherited.
func (p *Plan[P]) Inherit(c *Context, by Rule, cause facts.Stamp, parent Schedule, ofParent *Context, day calendar.Day) bool {
	var standing Standing[P]
	if same, ok := parent.(interface{ plan() *Plan[P] }); ok {
		standing = same.plan().On(ofParent, day)
	}
	if standing.Status != Member {
		p.Cancel(c, by, cause.Seq, 0)
		return false
	}
	if parts, ok := Weighed(standing.Parts).(interface{ Inherited() P }); ok {
		standing.Parts = parts.Inherited()
	}
	move := Inheritance[P]{by, standing.Parts}
	if i := slices.IndexFunc(p.Steps, func(s Step[P]) bool { return s.Trigger == cause.Seq }); i >= 0 {
		p.Trim(p.Steps[i].Number, by, move)
	} else {
		p.Schedule(c, Triggered[P](c, cause, move))
	}
	return true
}
