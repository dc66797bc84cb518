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

// A Constituent is a member of an index at the close of a day. The figures that want a price or a rate are nil.
type Constituent struct {
	Security    events.SecurityID  `json:"security"`
	Methodology events.Methodology `json:"methodology"`
	// IndexWeight is its part of the value of the constituents that have one.
	IndexWeight *decimal.Decimal `json:"index_weight"`
	// MarketCap is Price × Rate × IndexShares × Weight, in dollars.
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
	Name events.Text `json:"name,omitzero"`

	value exact.Fraction
}

// Constituents returns the members on a day, the largest first.
func (x *Index) Constituents(day calendar.Day) ([]Constituent, []Gap) {
	var members []Constituent
	var total exact.Fraction
	gaps := gaps{}
	for _, l := range x.Lines {
		h, held := x.holdingOf(l, day, gaps)
		if !held {
			continue
		}
		c := Constituent{
			Security: l.Security.ID, Methodology: x.Methodology, IndexShares: h.shares.Round(ratioPlaces), Weight: h.weight.Round(events.MaxDigits),
			Place: l.Place.On(day), Name: l.Security.Profile(facts.InEffect(day)).Name,
		}
		q := x.tapeOf(l, day).playTo(day).close
		if q.want == "" {
			c.Price, c.Currency, c.PricedOn = new(q.price.Round(ratioPlaces)), q.currency, q.day
		}
		if v, valued := x.valueOf(l, q, day, gaps); valued {
			c.value = h.shares.Mul(h.weight).Mul(q.price).Mul(v.rate)
			c.Rate, c.MarketCap, total = new(v.rate.Round(events.MaxDigits)), new(c.value.Round(DollarPlaces)), total.Add(c.value)
		}
		members = append(members, c)
	}
	for i := range members {
		if c := &members[i]; c.MarketCap != nil {
			c.IndexWeight = new(c.value.Div(total).Round(ratioPlaces))
		}
	}
	slices.SortFunc(members, func(a, b Constituent) int { return cmp.Or(b.value.Cmp(a.value), cmp.Compare(a.Security, b.Security)) })
	return members, gaps.list(x.Methodology, day, day)
}
