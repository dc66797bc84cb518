package rules

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// SetByCommittee is the rule of a set decision.
var SetByCommittee = Rule{Code: "committee-set"}

// Settable is what the parts of a weight implement so that a set decision can replace them.
type Settable[P Weighed] interface {
	// Set returns the parts with those that the decision gives.
	Set(c *Context, d *events.DecisionMade) P
}

// A Reacher is parts whose weight is more than the free float.
type Reacher interface {
	// Reach returns the fields of a set decision that give these parts a weight above 0.
	Reach(c *Context, weight decimal.Decimal) events.DecisionMade
}

// A PartsOwner is a methodology whose standing has more than a free float, index shares and membership.
type PartsOwner interface {
	// OwnParts names the further fields of a set decision that it takes.
	OwnParts() []string
}

// A setting is the move of a set decision.
type setting[P Weighed] struct {
	Decision *events.DecisionMade
	// Entry is the parts as measured, from which a security that the decision adds starts.
	Entry P
}

// Set implements [Schedule].
func (p *Plan[P]) Set(c *Context, d Decision) {
	if d.Data.IndexShares != nil && len(d.Data.SetFields()) == 1 {
		return
	}
	step := Triggered[P](c, d.Stamp, nil)
	day := step.Timing.Day(c.Quiet())
	if !c.Registered(facts.Everything) {
		c.Note(Registration, NoChange, "the security is not registered, so it has no standing to set")
		return
	}
	if d.Data.Member == nil && p.StatusOn(c, day) != Member {
		c.Warn(`a set decision changes no weight, because the security is not a member on %s; send "member":true with it to add the security`, day)
	}
	c.noteDecision(SetByCommittee, Applied, "the committee sets the standing", d)
	step.Move = setting[P]{d.Data, measuredParts[P](c, day)}
	p.Schedule(c, step)
}

// measuredParts returns the parts of the opening weight that the security would get on a day.
func measuredParts[P Weighed](c *Context, day calendar.Day) P {
	c = c.Quiet()
	warnings := c.Warnings
	fresh := c.Methodology.Follow()
	fresh.Open(c, max(day, c.Security.Listed.Effective))
	c.Warnings = warnings
	return planOf[P](fresh).On(c, calendar.Forever).Parts
}

// planOf returns the plan of a track whose parts are known to be of type P.
func planOf[P Weighed](s Schedule) *Plan[P] {
	owner, _ := s.(interface{ plan() *Plan[P] })
	return owner.plan()
}

// LandsLast lets a decision stand on its own day, even if a review for that day is announced after it.
func (setting[P]) LandsLast() {}

// Apply implements [Move].
func (m setting[P]) Apply(c *Context, s *Standing[P], _ *Step[P]) []Rule {
	d, member := *m.Decision, s.Status == Member
	switch {
	case !member && (d.Member == nil || !*d.Member):
		return nil
	case !member:
		*s = Standing[P]{Member, m.Entry}
		if d.Adjustment == nil {
			d.Adjustment = &events.Ratio{Decimal: decimal.Zero}
		}
	}
	if parts, ok := Weighed(s.Parts).(Settable[P]); ok {
		s.Parts = parts.Set(c, &d)
	}
	if (d.Member != nil && !*d.Member) || !s.Weight().IsPositive() {
		s.Status = Deleted
	}
	c.NoteWeight(SetByCommittee, "weight = as the committee set it = %s", Percent(s.Weight()))
	return []Rule{SetByCommittee}
}

// Reach implements [Schedule].
func (p *Plan[P]) Reach(c *Context, weight decimal.Decimal) events.DecisionMade {
	day := c.AfterNotice().Day(c.Quiet())
	s := p.On(c, day)
	if s.Status != Member {
		s.Parts = measuredParts[P](c, day)
	}
	d := events.DecisionMade{FreeFloat: &events.Ratio{Decimal: weight}}
	if parts, ok := Weighed(s.Parts).(Reacher); !weight.IsPositive() {
		d = events.DecisionMade{}
	} else if ok {
		d = parts.Reach(c, weight)
	}
	if s.Status != Member || !weight.IsPositive() {
		d.Member = new(weight.IsPositive())
	}
	d.Methodology, d.Action = c.Methodology.Name(), events.Set
	return d
}
