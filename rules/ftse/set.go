package ftse

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/rules"
)

// OwnParts implements [rules.PartsOwner].
func (*series) OwnParts() []string { return []string{"adjustment", "fol"} }

// Set implements [rules.Settable]. An adjustment that is set is not a cut, so it starts no wait for a reversal.
func (p parts) Set(_ *rules.Context, d *events.DecisionMade) parts {
	if d.FreeFloat != nil {
		p.Float = d.FreeFloat.Decimal
	}
	if d.Adjustment != nil {
		p.Adjustment = d.Adjustment.Decimal
	}
	if d.FOL != nil {
		p.FOL, p.HalfWayTo = d.FOL.Decimal, decimal.Zero
	}
	return p
}

// Reach implements [rules.Reacher]. It changes as few parts as it can, and takes a whole number of cuts below a binding FOL as an adjustment.
func (p parts) Reach(c *rules.Context, weight decimal.Decimal) events.DecisionMade {
	s := seriesOf(c)
	if factor := p.factor(); factor.IsPositive() {
		weight = decimal.Min(s.round(c, exact.Of(weight).Div(exact.Of(factor))), noLimit)
	}
	ratio := func(value decimal.Decimal) *events.Ratio { return &events.Ratio{Decimal: value} }
	binds, gap, cut := p.FOL.LessThan(p.Float), p.FOL.Sub(weight), s.step.At(c)
	switch {
	case binds && !gap.IsNegative() && cut.IsPositive() && gap.Mod(cut).IsZero():
		return events.DecisionMade{Adjustment: ratio(gap)}
	case gap.GreaterThanOrEqual(p.Adjustment):
		return events.DecisionMade{FreeFloat: ratio(weight.Add(p.Adjustment)), Adjustment: ratio(p.Adjustment)}
	case !gap.IsNegative():
		return events.DecisionMade{FreeFloat: ratio(weight), Adjustment: ratio(decimal.Zero)}
	default:
		return events.DecisionMade{FreeFloat: ratio(decimal.Max(p.Float, weight)), Adjustment: ratio(decimal.Zero), FOL: ratio(weight)}
	}
}

// Restored keeps what a rerun cannot know: the cap, which names a scheduled step, and the segment that the region's ranking gave.
func (p parts) Restored(inForce parts) parts {
	p.Cap, p.Segment = inForce.Cap, cmp.Or(inForce.Segment, p.Segment)
	return p
}
