package topix

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A basis says how the stakes of other listed companies count.
type basis bool

const (
	currentBasis basis = false // as specified equity securities, never free
	formerBasis  basis = true  // like any other holder's, as before the 2022 transition
)

// places is the precision of a free-float weight (FFW (1)).
const places = 5

// basisOn returns the basis of a float that comes into force on a day.
func (m *methodology) basisOn(c *rules.Context, day calendar.Day) basis {
	return day < m.specifiedEquityFrom.At(c)
}

// measure works out 1 − non-free shares / shares in a view. Treasury shares stay among the shares.
func (m *methodology) measure(c *rules.Context, v facts.AsOf, b basis) rules.Float {
	register := c.Security.Register(v)
	isMajor := majorHolders(register, m.majorHolders.At(c))
	return c.MeasureFloat(register, v, rules.HolderTable{
		Base: register.Issued,
		Restricts: func(line *facts.Line) (exact.Fraction, rules.Rule) {
			restricted, rule := m.restricts(c, line, isMajor(line), b)
			if !restricted {
				return exact.Fraction{}, rule
			}
			return line.Own, rule
		},
		Lockup:  lockedUp,
		Formula: freeFloat,
	})
}

// restricts implements FFW (5) b.
func (m *methodology) restricts(c *rules.Context, line *facts.Line, major bool, b basis) (bool, rules.Rule) {
	switch {
	case line.Category == events.Treasury:
		return true, treasuryShares
	case line.Category == events.Director:
		return true, boardMember
	case line.Category == events.NonTradable:
		return true, notTradable
	case line.Category == events.PublicCompany && b == currentBasis && !line.Has(events.PureInvestment):
		return true, specifiedEquity
	case major && (line.Category == events.Depository || (line.Has(events.Pooled) && m.pooledFree.At(c))):
		return false, topTenException
	default:
		return major, topTen
	}
}

// majorHolders returns the test of being among the n largest lines other than treasury, ties by holder id.
func majorHolders(register *facts.Register, n int) func(*facts.Line) bool {
	if len(register.Lines) <= n {
		return func(*facts.Line) bool { return true }
	}
	byRank := func(a, b *facts.Line) int { return cmp.Or(b.Own.Cmp(a.Own), cmp.Compare(a.Holder, b.Holder)) }
	ranked := make([]*facts.Line, 0, len(register.Lines))
	for i := range register.Lines {
		if line := &register.Lines[i]; line.InRegister() && !line.Dropped && line.Category != events.Treasury {
			ranked = append(ranked, line)
		}
	}
	slices.SortFunc(ranked, byRank)
	return func(line *facts.Line) bool { return len(ranked) <= n || byRank(line, ranked[n]) < 0 }
}

// roundExactly rounds a float that is set between periodic reviews, without their step.
func (m *methodology) roundExactly(c *rules.Context, ratio exact.Fraction) decimal.Decimal {
	return ratio.Round(int32(m.extraordinaryPlaces.At(c)))
}

// roundUp implements the table of FFW (2).
func (m *methodology) roundUp(c *rules.Context, ratio exact.Fraction) decimal.Decimal {
	stepped := ratio
	if step := exact.Of(m.step.At(c)); step.Sign() > 0 {
		stepped = exact.Min(ratio.Div(step).Ceil().Mul(step), exact.Int(1))
	}
	float := decimal.Max(stepped.Round(places), m.minimum.At(c))
	if c.Explaining() {
		c.Note(roundUp, rules.Measured, "%s rounded up to a multiple of %s, and at least %s, is %s", rules.ExactPercent(ratio), m.step.At(c), m.minimum.At(c), float)
	}
	return float
}
