package rules

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// A Listener is a track that may act on a price or a foreign holding as it comes. These are nearly all
// the events there are, so the fold need only file them unless a track says that it is listening.
type Listener interface {
	// Listens says for what, until the next call into the track. It may name more than the track will act on.
	Listens(c *Context) Listening
}

// Listening is the daily figures that a track must be told of.
type Listening struct {
	// HeldFrom is the least foreign holding, if Holdings is set.
	HeldFrom         exact.Fraction
	Holdings, Prices bool
}

// Or listens for what either does.
func (l Listening) Or(other Listening) Listening {
	if other.Holdings && (!l.Holdings || l.HeldFrom.Above(other.HeldFrom)) {
		l.Holdings, l.HeldFrom = true, other.HeldFrom
	}
	l.Prices = l.Prices || other.Prices
	return l
}

// For reports whether a daily figure is among those listened for.
func (l Listening) For(figure events.Data) bool {
	if reading, ok := figure.(*events.ForeignHoldingReported); ok {
		return l.Holdings && (reading.Held == nil || exact.Of(reading.Held.Decimal).AtLeast(l.HeldFrom))
	}
	return l.Prices
}
