package rules

import (
	"iter"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A Decision is a committee's decision.
type Decision = facts.Dated[*events.DecisionMade]

// A Waiver is a rule that a committee may waive, with every name that a decision may call it by.
type Waiver struct {
	Rule    Rule
	Aliases []events.RuleCode
}

// Names returns the rule's code and its aliases.
func (w Waiver) Names() []events.RuleCode {
	return append([]events.RuleCode{w.Rule.Code}, w.Aliases...)
}

// Matches reports whether a decision's rule is this one, in any letter case.
func (w Waiver) Matches(rule events.RuleCode) bool {
	return slices.ContainsFunc(w.Names(), func(name events.RuleCode) bool { return strings.EqualFold(string(name), string(rule)) })
}

// Decisions yields the methodology's decisions that stand in a view, in order.
func (c *Context) Decisions(v facts.AsOf) iter.Seq[Decision] {
	return func(yield func(Decision) bool) {
		for d := range facts.All[*events.DecisionMade](c.Security.Other, v) {
			lapsed := d.Data.Until != 0 && d.Data.Until < v.Effective
			if d.Data.Methodology == c.Methodology.Name() && !lapsed && !yield(d) {
				return
			}
		}
	}
}

// DecisionIn returns a fact as a decision, if it is one under this methodology.
func (c *Context) DecisionIn(f facts.Fact) (Decision, bool) {
	data, ok := f.Data.(*events.DecisionMade)
	return Decision{Stamp: f.Stamp, Rank: f.Rank, Data: data}, ok && data.Methodology == c.Methodology.Name()
}

// Waived reports whether a committee's waiver of a rule stands in a view.
func (c *Context) Waived(w Waiver, v facts.AsOf) bool {
	for d := range c.Decisions(v) {
		if d.Data.Action == events.Waive && w.Matches(d.Data.Rule) {
			c.noteDecision(w.Rule, NotTested, "waived by the committee", d)
			return true
		}
	}
	return false
}

// IsZeroed reports whether a zero decision stands in a view. A later extraordinary review ends it, as does a decision that sets a member.
func (c *Context) IsZeroed(v facts.AsOf) bool {
	var zero Decision
	for d := range c.Decisions(v) {
		if d.Data.Action == events.Zero || d.Data.Action == events.Review || (d.Data.Member != nil && *d.Data.Member) {
			zero = d
		}
	}
	if zero.Data == nil || zero.Data.Action != events.Zero {
		return false
	}
	c.noteDecision(Zeroed, Failed, "the committee holds the weight at zero", zero)
	return true
}

// IsFrozen reports whether a committee has frozen a review for the security.
func (c *Context) IsFrozen(review calendar.Month) bool {
	for d := range c.Decisions(facts.Everything) {
		if d.Data.Action == events.Freeze && d.Data.Review == review {
			c.noteDecision(Frozen, Applied, "the committee has frozen this review", d)
			return true
		}
	}
	return false
}

func (c *Context) noteDecision(rule Rule, outcome Outcome, what string, d Decision) {
	c.Note(rule, outcome, "%s: %s", what, d.Data.Reason)
	c.Cite(d.Seq)
}

// Triggered returns the step of a change that a fact causes: after T+2, and not before the fact is effective.
func Triggered[P Weighed](c *Context, by facts.Stamp, move Move[P], causes ...events.Seq) Step[P] {
	return Step[P]{Move: move, Timing: c.AfterNotice().NotBefore(by.Effective), Trigger: by.Seq, Causes: append(causes, by.Seq)}
}

// Freeze cancels what a review has announced, a deletion aside.
func (p *Plan[P]) Freeze(c *Context, by Rule, review calendar.Month) {
	p.Withdraw(c, by, func(s Step[P]) bool { return s.Review == review && !p.Deletes(c, s) })
}
