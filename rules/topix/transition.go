package topix

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/factor"
)

// A stage is one step from the former basis to the current one.
type stage struct {
	// Total is what the transition has taken off the float once the stage is in force.
	Total, Minimum decimal.Decimal
	Limited        bool
}

func (m stage) Apply(c *rules.Context, s *standing, _ *step) []rules.Rule {
	p := &s.Parts
	if s.Status != rules.Member || p.Basis == currentBasis { // an extraordinary review got there first
		return nil
	}
	p.Float = decimal.Max(p.Float.Add(p.Staged).Sub(m.Total), decimal.Min(p.Float, m.Minimum))
	p.Staged, p.Limited = m.Total, m.Limited
	if m.Limited {
		return p.landed(c, transition, transitionLimit)
	}
	return p.landed(c, transition)
}

// beginTransition announces every stage at once (FFW (6) a). Both bases are measured on
// the same facts, so the stages carry the change of basis and nothing else.
func (t *track) beginTransition(c *rules.Context, r *review) {
	if r.Standing.Status != rules.Member || r.Standing.Parts.Basis == currentBasis {
		return
	}
	measured := t.measure(c, r.AtCutOff, currentBasis)
	if !factor.Usable(c, measured) {
		return
	}
	quiet := c.Quiet()
	former, current := t.roundUp(quiet, t.measure(quiet, r.AtCutOff, formerBasis).Ratio), t.roundUp(c, measured.Ratio)
	fall := former.Sub(current)
	if !fall.IsPositive() {
		c.Note(transition, rules.NoChange, "the float is %s with or without specified equity securities", current)
		return
	}
	c.Note(transition, rules.Measured, "specified equity securities take the float from %s to %s", former, current)
	limited := fall.GreaterThan(t.limit.At(c)) && !c.Waived(limitWaiver, r.AtCutOff)
	if limited {
		fall = t.limit.At(c)
		c.Note(transitionLimit, rules.Applied, "the stages take only %s; periodic reviews take the rest", fall)
	}
	stages := max(t.stages.At(c), 1)
	for n := range stages {
		month, timing := r.Month+calendar.Month(n), c.AfterNotice().NotBefore(t.specifiedEquityFrom.At(c))
		if n > 0 {
			timing = timing.AtReview(month, t.days.Effective.At(c))
		}
		if !c.IsFrozen(month) {
			total := exact.Of(fall).Mul(exact.Int(n + 1)).Div(exact.Int(stages)).Round(places)
			t.Schedule(c, step{Move: stage{total, t.minimum.At(c), limited}, Timing: timing, Review: month, Causes: c.FloatCauses(facts.AsOf{}, r.AtCutOff)})
		}
	}
}
