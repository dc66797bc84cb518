package facts

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// A Market is the facts about currencies, regions and countries. They belong to no exchange, so their days are UTC's.
type Market struct {
	Timelines map[Topic]Timeline
}

// A Topic is one type of fact about one subject.
type Topic struct {
	Type    events.Type
	Subject string
}

// Add files a fact.
func (m *Market) Add(subject string, f Fact) {
	if m.Timelines == nil {
		m.Timelines = map[Topic]Timeline{}
	}
	topic := Topic{f.Data.Type(), subject}
	t := m.Timelines[topic]
	t.Add(f)
	m.Timelines[topic] = t
}

// Retract removes the fact that a record brought.
func (m *Market) Retract(target events.Target) {
	topic := Topic{target.Type, target.Subject}
	if t, ok := m.Timelines[topic]; ok {
		t.Retract(target.Seq)
		m.Timelines[topic] = t
	}
}

// About returns a subject's facts of one type.
func About[T events.Data, Subject ~string](m *Market, subject Subject) Timeline {
	var data T
	return m.Timelines[Topic{data.Type(), string(subject)}]
}

// hundredths are the units in which some exchanges quote, with their currencies.
var hundredths = map[events.Currency]events.Currency{"GBX": "GBP", "ZAC": "ZAR", "ILA": "ILS"}

// RatesFor returns the currencies whose rates may be read to value an amount in one.
func RatesFor(currency events.Currency) []events.Currency {
	if whole, ok := hundredths[currency]; ok {
		return []events.Currency{currency, whole}
	}
	return []events.Currency{currency}
}

// USD returns the dollars for one unit of a currency, by the latest rate in a view.
func (m *Market) USD(currency events.Currency, v AsOf) (exact.Fraction, bool) {
	if currency == "USD" {
		return exact.Int(1), true
	}
	if fix, ok := Latest[*events.FXFixed](About[*events.FXFixed](m, currency), v); ok {
		return exact.Of(fix.Data.USD.Decimal), true
	}
	if whole, ok := hundredths[currency]; ok {
		rate, fixed := m.USD(whole, v)
		return rate.Div(exact.Int(100)), fixed
	}
	return exact.Fraction{}, false
}

// Convert turns an amount into another currency by the latest rates in a view. Pence and pounds need no rate.
func (m *Market) Convert(amount exact.Fraction, from, to events.Currency, v AsOf) (exact.Fraction, bool) {
	switch {
	case from == to || amount.Sign() == 0:
		return amount, true
	case hundredths[from] == to:
		return amount.Div(exact.Int(100)), true
	case hundredths[to] == from:
		return amount.Mul(exact.Int(100)), true
	}
	fromRate, fromFixed := m.USD(from, v)
	toRate, toFixed := m.USD(to, v)
	if !fromFixed || !toFixed {
		return exact.Fraction{}, false
	}
	return amount.Mul(fromRate).Div(toRate), true
}
