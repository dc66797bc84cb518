package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

// measure works out the free float in a view. Treasury shares leave both sides of the ratio.
func (s *series) measure(c *rules.Context, v facts.AsOf) rules.Float {
	register := c.Security.BorrowRegister(v)
	defer register.Return()
	return c.MeasureFloat(register, v, s.holderTable(c, register, v))
}

func (s *series) holderTable(c *rules.Context, register *facts.Register, v facts.AsOf) rules.HolderTable {
	outstanding := screens.OutstandingIn(c, register, v)
	t := thresholds{
		large:     outstanding.Mul(exact.Of(s.largeStake.At(c))),
		portfolio: outstanding.Mul(exact.Of(s.portfolioStake.At(c))),
		groups:    concertParties(register),
	}
	return rules.HolderTable{
		Base: outstanding,
		Restricts: func(line *facts.Line) (exact.Fraction, rules.Rule) {
			restricted, rule := t.restricts(line)
			if !restricted {
				return exact.Fraction{}, rule
			}
			return line.Own, rule
		},
		Lockup:  lockedUp,
		Formula: freeFloat,
	}
}

// float is the measured free float to its 12 places (UK A). It reports false for an inconsistent register.
func (s *series) float(c *rules.Context, v facts.AsOf) (decimal.Decimal, bool) {
	measured := s.measure(c, v)
	if measured.Inconsistency != "" {
		c.Warn("%s; the float in force stays and nothing is added until shares or the holdings are corrected", measured.Inconsistency)
		return decimal.Zero, false
	}
	return s.round(c, measured.Ratio), true
}

func (s *series) round(c *rules.Context, ratio exact.Fraction) decimal.Decimal {
	return ratio.Round(int32(s.floatPlaces.At(c)))
}

// thresholds are the stakes of Float 2 and 3 as share counts, so that they compare exactly.
type thresholds struct {
	large, portfolio exact.Fraction
	groups           map[events.GroupID]exact.Fraction
}

func (t thresholds) restricts(line *facts.Line) (bool, rules.Rule) {
	switch line.Category {
	case events.Treasury:
		return true, treasuryShares
	case events.Director, events.DirectorFamily, events.DirectorCompany, events.Government,
		events.Strategic, events.NonTradable, events.PublicCompany, events.EmployeePlan:
		return true, alwaysRestricted
	default:
	}
	switch {
	case line.Has(events.BoardSeat, events.ShareholderAgreement, events.StrategicStatement):
		return true, strategicHolder
	case holdsForOthers(line):
		return false, nomineeAccount
	case line.Group != "" && t.groups[line.Group].AtLeast(t.large):
		return true, concertParty
	case line.Category == events.Portfolio || line.Category == events.GovernmentPension:
		return line.Own.AtLeast(t.portfolio), portfolioHolder
	default: // sovereign funds, private equity, founders, former directors, private companies, individuals
		return line.Own.AtLeast(t.large), largeHolder
	}
}

func holdsForOthers(line *facts.Line) bool {
	return line.Category == events.Nominee || line.Category == events.Depository
}

// concertParties adds up the holders who act together (Float 2).
func concertParties(register *facts.Register) map[events.GroupID]exact.Fraction {
	var groups map[events.GroupID]exact.Fraction
	for i := range register.Lines {
		if line := &register.Lines[i]; line.Group != "" && line.Category != events.Treasury && !holdsForOthers(line) {
			if groups == nil {
				groups = map[events.GroupID]exact.Fraction{}
			}
			groups[line.Group] = groups[line.Group].Add(line.Own)
		}
	}
	return groups
}
