package rules

import (
	"reflect"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// Actions is what a corporate action may do to a [Plan], whatever the parts of its weight.
type Actions interface {
	// Remove schedules a deletion that a fact causes. After a final one the security is delisted.
	Remove(c *Context, by Rule, cause facts.Stamp, final bool)
	// Inherit schedules the standing that a parent will have on a day, in place of any that the same fact scheduled.
	// It reports false if the parent will not be a member.
	Inherit(c *Context, by Rule, cause facts.Stamp, parent Schedule, ofParent *Context, day calendar.Day) bool
	// InheritPart is Inherit for a security of whose index shares the index holds only a part.
	InheritPart(c *Context, by Rule, cause facts.Stamp, parent Schedule, ofParent *Context, day calendar.Day, part exact.Fraction) bool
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
	for steps := -1; steps != len(p.Steps); {
		steps = len(p.Steps)
		p.Withdraw(c, by, func(s Step[P]) bool {
			_, set := s.Move.(setting[P]) // no screen applies to a committee's decision
			return !set && p.adds(c, s)
		})
	}
}

// HandOver implements [Actions].
func (p *Plan[P]) HandOver(from, to events.Seq) {
	for i := range p.Steps {
		if s := &p.Steps[i]; s.Trigger == from {
			s.Trigger, s.Causes = to, append(slices.Clip(s.Causes), to)
			p.checkpoint = nil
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
	c.NoteWeight(m.By, "weight = the parent's × the shares distributed / the index shares = %s", Percent(s.Weight()))
	return []Rule{m.By}
}

func (p *Plan[P]) plan() *Plan[P] { return p }

// Inherit implements [Actions].
func (p *Plan[P]) Inherit(c *Context, by Rule, cause facts.Stamp, parent Schedule, ofParent *Context, day calendar.Day) bool {
	return p.InheritPart(c, by, cause, parent, ofParent, day, exact.Int(1))
}

// InheritPart implements [Actions]. The parts scale their weight, and drop what is the parent's alone, in a method Inherited.
func (p *Plan[P]) InheritPart(c *Context, by Rule, cause facts.Stamp, parent Schedule, ofParent *Context, day calendar.Day, part exact.Fraction) bool {
	var standing Standing[P]
	if same, ok := parent.(interface{ plan() *Plan[P] }); ok {
		standing = same.plan().On(ofParent, day)
	}
	if standing.Status != Member {
		p.Cancel(c, by, cause.Seq, 0)
		return false
	}
	if parts, ok := Weighed(standing.Parts).(interface{ Inherited(part exact.Fraction) P }); ok {
		standing.Parts = parts.Inherited(part)
	}
	p.Put(c, by, Triggered[P](c, cause, Inheritance[P]{by, standing.Parts}))
	return true
}

// Put schedules an action's step. If the action has already scheduled a move of that type, it amends that one, which keeps its day.
func (p *Plan[P]) Put(c *Context, by Rule, step Step[P]) {
	i := slices.IndexFunc(p.Steps, func(s Step[P]) bool {
		return s.Trigger == step.Trigger && reflect.TypeOf(s.Move) == reflect.TypeOf(step.Move)
	})
	if i < 0 {
		p.Schedule(c, step)
		return
	}
	if scheduled := &p.Steps[i]; !reflect.DeepEqual(scheduled.Move, step.Move) {
		scheduled.Causes = step.Causes
		p.Trim(scheduled.Number, by, step.Move)
		c.Note(by, Applied, "the change scheduled for %s is worked out again from the facts of its own day", scheduled.Day)
		if c.Explaining() {
			entry := c.Trace.entry()
			entry.Steps = append(entry.Steps, scheduled.Number)
		}
	}
}

// Restricted returns how many of a holder's shares a table restricts in a view's register.
func (c *Context) Restricted(line *facts.Line, v facts.AsOf, table HolderTable) exact.Fraction {
	restricted, _, _ := table.apply(line, c.classifications(v)[line.Holder])
	return restricted
}
