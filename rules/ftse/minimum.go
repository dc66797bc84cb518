package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

func (r *review) minimumRule() rules.Rule {
	if r.name == uk {
		return minimumFloat
	}
	return globalMinimum
}

// meetsMinimum tests the float measured at the cut-off.
func (r *review) meetsMinimum(float, fol decimal.Decimal) bool {
	switch {
	case r.c.Waived(minimumWaiver, r.atCutOff):
		return true
	case r.name == uk:
		return r.meetsUKMinimum(float)
	default:
		return r.meetsGlobalMinimum(float, fol)
	}
}

// meetsUKMinimum implements UK A.
func (r *review) meetsUKMinimum(float decimal.Decimal) bool {
	c := r.c
	incorporated := c.Security.Profile(r.atCutOff).Incorporated
	minimum := r.foreignMinimum.At(c)
	if incorporated == "GB" {
		minimum = r.minimum.At(c)
	}
	if ipo := c.Security.IPO(); ipo != nil && ipo.FloatExpected && float.LessThan(minimum) {
		if until := firstTradingDay(c).AddMonths(r.newIssueMonths.At(c)); r.days.cutOff <= until {
			least := r.newIssueMinimum.At(c)
			return c.Screen(minimumFloat, float.GreaterThan(least), "the float is %s; until %s a new issue that expects %s needs more than %s",
				rules.Percent(float), until, rules.Percent(minimum), rules.Percent(least))
		}
	}
	return c.Screen(minimumFloat, float.GreaterThanOrEqual(minimum), "the float is %s; a company incorporated in %s needs %s",
		rules.Percent(float), incorporated, rules.Percent(minimum))
}

// meetsGlobalMinimum implements GEIS 6.2 A.
func (r *review) meetsGlobalMinimum(float, fol decimal.Decimal) bool {
	c := r.c
	minimum := r.minimum.At(c)
	if float.GreaterThan(minimum) {
		return c.Screen(globalMinimum, true, "the float is %s, above %s", rules.Percent(float), rules.Percent(minimum))
	}
	price, priced := c.Security.PriceUSD(c.Market, r.atCutOff)
	levels, published := r.thresholds(c, r.atCutOff, r.days.month)
	if !priced || !published {
		return c.Screen(globalMinimum, false, "the float is %s, not above %s; the exception for a large security is not tested, "+
			"for want of a price in dollars or of the region's thresholds", rules.Percent(float), rules.Percent(minimum))
	}
	investable := price.Mul(screens.Outstanding(c, r.atCutOff)).Mul(exact.Of(decimal.Min(float, fol)))
	needed := exact.Of(levels.Data.InvestableInclusion.Mul(r.lowFloatMultiple.At(c)))
	return c.Screen(globalMinimum, investable.Above(needed), "the float is %s, not above %s, so the investable value of USD %s must be above USD %s",
		rules.Percent(float), rules.Percent(minimum), investable, needed)
}
