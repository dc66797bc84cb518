package topix

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/rules"
)

// OwnParts implements [rules.PartsOwner].
func (*methodology) OwnParts() []string { return []string{"low_liquidity"} }

// methodologyOf returns the methodology of a context. Parts are plain data, so this is how they reach the parameters.
func methodologyOf(c *rules.Context) *methodology {
	m, _ := c.Methodology.(*methodology)
	return m
}

// Set implements [rules.Settable].
func (p parts) Set(c *rules.Context, d *events.DecisionMade) parts {
	if d.FreeFloat != nil {
		p.Float = d.FreeFloat.Decimal
	}
	if d.LowLiquidity != nil {
		p.Liquidity = liquidity{}
		if *d.LowLiquidity {
			p.Liquidity = liquidity{true, methodologyOf(c).liquidityFactor.At(c)}
		}
	}
	return p
}

// Reach implements [rules.Reacher]. A weight such as 0.4125 is a whole number of steps only under the liquidity factor,
// and so tells that the factor applies. One such as 0.45 is whole either way, and leaves the factor as it is.
func (p parts) Reach(c *rules.Context, weight decimal.Decimal) events.DecisionMade {
	m := methodologyOf(c)
	whole := func(float exact.Fraction) bool {
		return !float.Above(exact.Int(1)) && exact.Of(m.roundUp(c.Quiet(), float)).Cmp(float) == 0
	}
	float, low := weight, false
	if factor := m.liquidityFactor.At(c); factor.IsPositive() {
		unfactored := exact.Of(weight).Div(exact.Of(factor))
		if whole(unfactored) && (p.Liquidity.Low || !whole(exact.Of(weight))) {
			float, low = unfactored.Round(places), true
		}
	}
	return events.DecisionMade{FreeFloat: &events.Ratio{Decimal: float}, LowLiquidity: &low}
}
