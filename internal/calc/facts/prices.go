package facts

import (
	"iter"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// A Close is a day's closing price, for the shares of that day.
type Close struct {
	Stamp
	Price     decimal.Decimal
	Currency  events.Currency
	Volume    events.Shares
	HasVolume bool
}

func (s *Security) addClose(stamp Stamp, c *events.PriceClosed) {
	var volumePlusOne uint64
	if c.Volume != nil {
		volumePlusOne = uint64(*c.Volume) + 1
	}
	letters := int32(c.Currency[0])<<16 | int32(c.Currency[1])<<8 | int32(c.Currency[2])
	s.Prices.Watched = true
	s.Prices.add(newPoint(stamp, c.Price.Decimal, letters, volumePlusOne))
}

// Closes yields the closes in a view, the latest first. Of two for one day, the later report stands.
func (s *Security) Closes(v AsOf) iter.Seq[Close] {
	return func(yield func(Close) bool) {
		var last Close
		var letters int32
		for p := range s.Prices.backward() {
			if !v.Counts(p.Stamp) || p.Effective == last.Effective {
				continue
			}
			if p.unit != letters {
				letters, last.Currency = p.unit, p.currency()
			}
			last = Close{p.Stamp, p.value(), last.Currency, events.Shares(max(p.extra, 1) - 1), p.extra > 0}
			if !yield(last) {
				return
			}
		}
	}
}

// HasCloses reports whether any close was ever supplied.
func (s *Security) HasCloses() bool { return len(s.Prices.Packed) > 0 }

// A Volume is the shares that traded on a day.
type Volume struct {
	Stamp
	Shares events.Shares
}

// Volumes yields the volumes of the closes that have one. A liquidity screen reads a year of them, and needs no price.
func (s *Security) Volumes(v AsOf) iter.Seq[Volume] {
	return func(yield func(Volume) bool) {
		var last calendar.Day
		for p := range s.Prices.backward() {
			if !v.Counts(p.Stamp) || p.Effective == last {
				continue
			}
			last = p.Effective
			if p.extra > 0 && !yield(Volume{p.Stamp, events.Shares(p.extra - 1)}) {
				return
			}
		}
	}
}

// Outstanding returns the shares in issue in a view, net of treasury.
func (s *Security) Outstanding(v AsOf) exact.Fraction {
	if !s.HasTreasury() {
		return s.Issued(v)
	}
	return s.Register(v).Outstanding()
}

// Close returns the latest close in a view.
func (s *Security) Close(v AsOf) (Close, bool) {
	for c := range s.Closes(v) {
		return c, true
	}
	return Close{}, false
}

// PriceUSD returns the latest close in a view, in dollars for one of the view's shares.
// It reports false without a price or without a rate for a currency that it needs.
func (s *Security) PriceUSD(m *Market, v AsOf) (exact.Fraction, bool) {
	latest, priced := s.Close(v)
	if !priced {
		return exact.Fraction{}, false
	}
	rate, fixed := m.USD(latest.Currency, v)
	price := exact.Of(latest.Price)
	for _, action := range s.ExDates(latest.Effective, v) {
		var adjusted bool
		if price, adjusted = s.ExPrice(m, action, v.Known, price, latest.Currency); !adjusted {
			return exact.Fraction{}, false
		}
	}
	return price.Mul(rate), fixed
}
