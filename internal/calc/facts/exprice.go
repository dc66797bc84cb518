package facts

import (
	"cmp"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// ExDates lists the actions in a view that go ex after a day, in the order in which they apply.
// What is paid out comes first on its day, for it is paid on the shares held before.
func (s *Security) ExDates(since calendar.Day, v AsOf) []Fact {
	var actions []Fact
	for _, t := range []Timeline{s.Actions, s.Splits} {
		for _, f := range t {
			if since < f.Effective && v.Counts(f.Stamp) {
				actions = append(actions, f)
			}
		}
	}
	slices.SortStableFunc(actions, func(a, b Fact) int { return cmp.Compare(a.Effective, b.Effective) })
	return actions
}

// ExPrice adjusts a price for one action, so that a holder is worth the same before and after it (GEIS 12.3.3).
// It reports false, with the price as it was, if the action's currency has no rate or it would leave nothing.
func (s *Security) ExPrice(m *Market, f Fact, known calendar.Day, price exact.Fraction, currency events.Currency) (exact.Fraction, bool) {
	factor, paidIn, in := exact.Int(1), exact.Fraction{}, currency
	switch data := f.Data.(type) {
	case *events.SharesSplit, *events.ScripIssued:
		factor = s.Factor(f, known)
	case *events.RightsIssued:
		factor = s.Factor(f, known)
		paidIn, in = exact.Of(data.Price.Decimal).Mul(factor.Sub(exact.Int(1))), data.Currency
	case *events.CapitalRepaid:
		paidIn, in = exact.Of(data.Amount.Neg()), data.Currency
	case *events.SpinoffDistributed:
		if data.Price != nil {
			paidIn, in = exact.Of(data.Price.Neg()).Mul(Ratio(data.Terms)), data.Currency
		}
	}
	paidIn, converted := m.Convert(paidIn, in, currency, AsOf{known, f.Effective - 1})
	if adjusted := price.Add(paidIn).Div(factor); converted && adjusted.Sign() > 0 {
		return adjusted, true
	}
	return price, false
}
