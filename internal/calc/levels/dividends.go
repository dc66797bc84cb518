package levels

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// addDividend takes in a dividend on its ex-date, at that day's rate (GEIS 10.1).
// In a local index, unmoved takes the day's move of the security's own currency out of that rate. Otherwise it is 1.
func (x *Index) addDividend(t *tally, h holding, p payment, unmoved exact.Fraction, gaps gaps) {
	l, day := h.Line, h.day
	r := x.rateOn(p.Currency, day)
	if !r.known {
		gaps.note(NoDividendRate, string(r.weakest), day)
	} else if r.fixed < day {
		gaps.note(CarriedRate, string(r.weakest), day)
	}
	tax, taxed := x.withheld(l, p, day, gaps)
	t.gross.Add(h.units(), p.amount, r.value, unmoved)
	t.net.Add(h.units(), p.amount, r.value, unmoved, exact.Int(1).Sub(tax))
	t.noGross, t.noNet = t.noGross || !r.known, t.noNet || !r.known || !taxed
}

// withheld returns the tax rate on a dividend: its own, or that of the country of incorporation (GEIS 10.1).
func (x *Index) withheld(l *Line, p payment, day calendar.Day, gaps gaps) (exact.Fraction, bool) {
	if p.Withholding != nil {
		return exact.Of(p.Withholding.Decimal), true
	}
	v := facts.InEffect(p.day)
	country := l.Security.Profile(v).Incorporated
	tax, known := facts.Latest[*events.WithholdingChanged](facts.About[*events.WithholdingChanged](x.Market, country), v)
	if !known {
		gaps.note(NoTax, string(country), day)
		return exact.Fraction{}, false
	}
	return exact.Of(tax.Data.Rate.Decimal), true
}
