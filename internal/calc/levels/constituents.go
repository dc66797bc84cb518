package levels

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

// A Constituent is a member of an index on a day. The figures that want a price or a rate are nil.
type Constituent struct {
	Security    events.SecurityID  `json:"security"`
	Methodology events.Methodology `json:"methodology"`
	// IndexWeight is its part of the value of the constituents that have one.
	IndexWeight *decimal.Decimal `json:"index_weight"`
	// MarketCap is Price × Rate × IndexShares × Weight × any index factors, in IndexCurrency.
	MarketCap *decimal.Decimal `json:"market_cap"`
	// Price is the close of PricedOn, adjusted for any corporate action since.
	Price       *decimal.Decimal `json:"price"`
	Currency    events.Currency  `json:"currency,omitzero"`
	PricedOn    calendar.Day     `json:"priced_on,omitzero"`
	Rate        *decimal.Decimal `json:"rate"`
	IndexShares decimal.Decimal  `json:"index_shares"`
	// Weight is the investability weight.
	Weight decimal.Decimal `json:"weight"`
	rules.Place
	Name           events.Text `json:"name,omitzero"`
	ISIN           events.Text `json:"isin,omitzero"`
	Classification events.Text `json:"classification,omitzero"`
	// CappingFactor and TransitionFactor are nil where they are 1.
	CappingFactor    *decimal.Decimal `json:"capping_factor,omitzero"`
	TransitionFactor *decimal.Decimal `json:"transition_factor,omitzero"`
	IndexCurrency    events.Currency  `json:"index_currency,omitzero"`
	// Day is the day on which the index has these shares, weight and factors.
	Day calendar.Day `json:"day,omitzero"`
}

// Constituents returns the members on a day, the largest first, at the closes and rates of that day or an earlier one.
func (x *Index) Constituents(day, closed calendar.Day) ([]Constituent, []Gap) {
	gaps := gaps{}
	v := x.value(basis{day, closed, closed}, gaps)
	slices.SortFunc(v.members, func(a, b member) int { return cmp.Or(b.value.Cmp(a.value), cmp.Compare(a.Security.ID, b.Security.ID)) })
	rows := make([]Constituent, len(v.members))
	for i, m := range v.members {
		profile := m.Security.Profile(facts.InEffect(day))
		c := Constituent{
			Security: m.Security.ID, Methodology: x.Methodology, IndexShares: m.shares.Round(ratioPlaces), Weight: m.weight.Round(events.MaxDigits),
			Place: m.Place.On(day), Name: profile.Name, ISIN: profile.ISIN, Classification: profile.Classification,
			CappingFactor: shownFactor(m.capping), TransitionFactor: shownFactor(m.transition), IndexCurrency: x.currency, Day: day,
		}
		if p := m.at; p.want == "" {
			c.Price, c.Currency, c.PricedOn = new(p.price.Round(ratioPlaces)), p.currency, p.day
		}
		if m.at.valued {
			c.Rate, c.MarketCap = new(m.at.rate.value.Round(events.MaxDigits)), new(m.value.Round(DollarPlaces))
			c.IndexWeight = new(m.value.Div(v.total).Round(ratioPlaces))
		}
		rows[i] = c
	}
	return rows, gaps.list(x.Methodology, closed, day)
}

// NextOpen returns the first weekday after a day on which the market of a member, present or to come, is open.
func (x *Index) NextOpen(day calendar.Day) calendar.Day {
	next, seen := calendar.Forever, map[*calendar.Calendar]bool{}
	for _, l := range x.Lines {
		if !seen[l.Exchange] && x.everHolds(l) {
			seen[l.Exchange], next = true, min(next, l.Exchange.WeekdaysOnly().After(day, 1))
		}
	}
	if len(seen) == 0 {
		return day + 1
	}
	return next
}

// shownFactor returns nil for a factor that changes nothing.
func shownFactor(factor exact.Fraction) *decimal.Decimal {
	if orOne(factor).Cmp(exact.Int(1)) == 0 {
		return nil
	}
	return new(factor.Round(ratioPlaces))
}
