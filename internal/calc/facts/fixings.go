package facts

import (
	"sort"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// A Fixing is the dollars for one unit of a currency, and the day for which that was fixed.
type Fixing struct {
	USD exact.Fraction
	Day calendar.Day
}

// FixingOn returns the latest rate that is effective by a day, however late it was known.
// Unlike [Market.USD] it finds a day long past as quickly as the last.
func (m *Market) FixingOn(currency events.Currency, day calendar.Day) (Fixing, bool) {
	if currency == "USD" {
		return Fixing{exact.Int(1), day}, true
	}
	rates := About[*events.FXFixed](m, currency)
	later := sort.Search(len(rates), func(i int) bool { return rates[i].Effective > day })
	if fix, ok := Latest[*events.FXFixed](rates[:later], Everything); ok {
		return Fixing{exact.Of(fix.Data.USD.Decimal), fix.Effective}, true
	}
	if whole, ok := hundredths[currency]; ok {
		fixing, fixed := m.FixingOn(whole, day)
		return Fixing{fixing.USD.Div(exact.Int(100)), fixing.Day}, fixed
	}
	return Fixing{}, false
}

// FixedAs returns the currency whose rate serves for a unit of quotation: GBP for GBX.
func FixedAs(unit events.Currency) events.Currency {
	if whole, ok := hundredths[unit]; ok {
		return whole
	}
	return unit
}
