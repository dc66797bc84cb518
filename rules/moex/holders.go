package moex

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/factor"
)

// measure works out free shares / shares in a view (MOEX 2.2, 2.3). Treasury shares stay among the shares.
func (m *methodology) measure(c *rules.Context, v facts.AsOf) rules.Float {
	register := c.Security.Register(v)
	large, groups := register.Issued.Mul(m.leastLargeStake(c)), affiliates(register)
	return c.MeasureFloat(register, v, rules.HolderTable{
		Base: register.Issued,
		Restricts: func(line *facts.Line) (exact.Fraction, rules.Rule) {
			restricted, rule := byCategory(line.Category)
			if rule == largeHolder {
				if restricted = line.Own.AtLeast(large); !restricted && line.Group != "" {
					restricted, rule = groups[line.Group].AtLeast(large), affiliatedGroup
				}
			}
			if !restricted {
				return exact.Fraction{}, rule
			}
			return line.Own, rule
		},
		Lockup:     lockedUp,
		Encumbered: encumbered,
		Formula:    freeFloat,
	})
}

// byCategory implements MOEX 2.5. Under largeHolder the size of the stake decides.
// What 2.5.8, 2.5.9 and 2.5.11 leave to the committee comes as a classify decision.
func byCategory(category events.Category) (restricted bool, by rules.Rule) {
	switch category {
	case events.Government:
		return true, stateHolder
	case events.Treasury:
		return true, treasuryShares
	case events.Director:
		return true, executive
	case events.DirectorFamily:
		return true, executivesFamily
	case events.DirectorCompany:
		return true, executivesCompany
	case events.Portfolio, events.GovernmentPension:
		return false, portfolioHolder
	case events.PrivateEquity, events.SovereignFund:
		return true, privateFund
	case events.Strategic, events.NonTradable:
		return true, strategicHolder
	case events.Nominee, events.Depository:
		return false, nomineeAccount
	default: // companies, employee plans, founders, former directors, individuals
		return false, largeHolder
	}
}

// leastLargeStake returns the smallest stake that rounds to a large one: 4.5% for 5% (MOEX 2.5.12).
func (m *methodology) leastLargeStake(c *rules.Context) exact.Fraction {
	if !m.roundStakes.At(c) {
		return exact.Of(m.largeStake.At(c))
	}
	wholePercent := exact.Of(m.largeStake.At(c).Shift(2).Ceil())
	return wholePercent.Mul(exact.Int(2)).Sub(exact.Int(1)).Div(exact.Int(200))
}

// affiliates adds up each group's holders that the size of a stake decides (MOEX 2.5.7).
func affiliates(register *facts.Register) map[events.GroupID]exact.Fraction {
	groups := map[events.GroupID]exact.Fraction{}
	for i := range register.Lines {
		if line := &register.Lines[i]; line.Group != "" {
			if _, rule := byCategory(line.Category); rule == largeHolder {
				groups[line.Group] = groups[line.Group].Add(line.Own)
			}
		}
	}
	return groups
}

// round implements MOEX 2.7.
func (m *methodology) round(c *rules.Context, ratio exact.Fraction) decimal.Decimal {
	return factor.Round(c, rounding, ratio, m.places.At(c))
}
