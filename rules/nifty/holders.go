package nifty

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/factor"
)

// measure works out 1 − excluded shares / shares in a view. Shares under depository receipts stay among the shares.
func (m *methodology) measure(c *rules.Context, v facts.AsOf) rules.Float {
	register, wider := c.Security.Register(v), m.widerExclusions.At(c)
	return c.MeasureFloat(register, v, rules.HolderTable{
		Base: register.Issued,
		Restricts: func(line *facts.Line) (exact.Fraction, rules.Rule) {
			excluded, rule := excludes(line.Category, wider)
			if !excluded {
				return exact.Fraction{}, rule
			}
			return line.Own, rule
		},
		Lockup:  lockedIn,
		Formula: freeFloat,
	})
}

// excludes goes by the kind of holder alone: the size of a stake never matters.
func excludes(category events.Category, wider bool) (bool, rules.Rule) {
	switch category {
	case events.Founder:
		return true, promoter
	case events.Strategic, events.PublicCompany:
		return true, strategicHolder
	case events.EmployeePlan:
		return true, employeeTrust
	case events.Treasury:
		return true, treasuryShares
	case events.NonTradable:
		return true, notTradable
	case events.Government:
		return wider, stateHolder
	case events.Director, events.DirectorFamily, events.DirectorCompany:
		return wider, boardMember
	default:
		return false, publicHolder
	}
}

func (m *methodology) round(c *rules.Context, ratio exact.Fraction) decimal.Decimal {
	return factor.Round(c, rounding, ratio, m.places.At(c))
}
