package levels

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A Currency is the ISO 4217 code of an index's currency, or "local". Letter case does not matter.
type Currency string

const dollars events.Currency = "USD"

// IsLocal reports whether returns leave out the moves of exchange rates (GEIS 1.1.2).
func (c Currency) IsLocal() bool { return strings.EqualFold(string(c), "local") }

// Code returns the code in capitals, or USD if there is none.
func (c Currency) Code() events.Currency {
	return cmp.Or(events.Currency(strings.ToUpper(string(c))), dollars)
}

func (c Currency) check() error {
	if c.IsLocal() || new(events.Currency).UnmarshalText([]byte(c.Code())) == nil {
		return nil
	}
	return fmt.Errorf("currency is %.40q; write a three-letter ISO 4217 code such as EUR, or local", c)
}

// chooseCurrency returns the currency in which values are added up. No choice changes a local index's levels,
// so one whose members share a currency takes that, and needs no rate.
func (x *Index) chooseCurrency() events.Currency {
	if !x.Part.Currency.IsLocal() {
		return x.Part.Currency.Code()
	}
	var shared events.Currency
	for _, l := range x.Lines {
		latest, priced := l.Security.Close(facts.Everything)
		if !priced || !x.everHolds(l) {
			continue
		}
		if shared != "" && shared != facts.FixedAs(latest.Currency) {
			return dollars
		}
		shared = facts.FixedAs(latest.Currency)
	}
	return cmp.Or(shared, dollars)
}

// A rate is the price of one currency in another.
type rate struct {
	value exact.Fraction
	known bool
	// weakest is the currency that has no fixing or else the older one, and fixed is the day of that fixing.
	weakest events.Currency
	fixed   calendar.Day
}

type rateKey struct {
	from events.Currency
	day  calendar.Day
}

// rateOn returns the price of a currency in the index's. Every member in that currency asks for the same ones.
func (x *Index) rateOn(from events.Currency, day calendar.Day) rate {
	r, known := x.rates[rateKey{from, day}]
	if !known {
		r = x.crossRate(from, day)
		x.rates[rateKey{from, day}] = r
	}
	return r
}

// crossRate crosses a currency with the index's through the dollar. The index's own, or pence for pounds, needs no fixing.
func (x *Index) crossRate(from events.Currency, day calendar.Day) rate {
	if facts.FixedAs(from) == facts.FixedAs(x.currency) {
		value, _ := x.Market.Convert(exact.Int(1), from, x.currency, facts.InEffect(day))
		return rate{value, true, from, day}
	}
	source, sourceFixed := x.Market.FixingOn(from, day)
	target, targetFixed := x.Market.FixingOn(x.currency, day)
	r := rate{known: sourceFixed && targetFixed, weakest: facts.FixedAs(from), fixed: source.Day}
	if target.Day < source.Day {
		r.weakest, r.fixed = facts.FixedAs(x.currency), target.Day
	}
	if r.known {
		r.value = source.USD.Div(target.USD)
	}
	return r
}
