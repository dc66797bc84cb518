package ftse

import (
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/actions"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

var (
	_ actions.Counter    = (*series)(nil)
	_ actions.Remeasurer = (*track)(nil)
	_ actions.Supervisor = (*geisTrack)(nil)
)

// CountShares leaves out treasury shares, as both sides of the float do.
func (s *series) CountShares(c *rules.Context, v facts.AsOf) exact.Fraction {
	return screens.Outstanding(c, v)
}

// Remeasure lets the float follow a large offering or a takeover, with no buffer (GEIS 9.1, 9.3).
func (t *track) Remeasure(c *rules.Context, by rules.Rule, cause facts.Stamp) {
	v := facts.AsOf{Known: c.Today, Effective: max(c.Today, cause.Effective)}
	if t.StatusOn(c, v.Effective) != rules.Member {
		return
	}
	if float, consistent := t.float(c, v); consistent {
		move := update{Float: &float, FloatView: v, FloatBy: by}
		t.Schedule(c, rules.Triggered[parts](c, cause, move, c.FloatCauses(t.Standing.Parts.FloatView, v)...))
	}
}

// Inherited returns the parts that a spin-off takes from its parent (GEIS 9.4), without those that name the parent's facts and steps.
func (p parts) Inherited() parts {
	p.FloatView, p.Remeasured = facts.AsOf{}, facts.AsOf{}
	p.Cap = folCap{}
	return p
}
