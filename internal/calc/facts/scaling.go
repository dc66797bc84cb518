package facts

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// A Scaling says which splits, scrip and rights issues a count of shares follows:
// all up to the day for which it was Stated, and since then some whose product is Factor.
type Scaling struct {
	Stated calendar.Day
	Factor exact.Fraction
}

// Rescale turns a count into the shares of a day, so that each action that stands scales it once.
// It differs from the count only while that has yet to follow a late action or a correction.
func (s *Security) Rescale(shares exact.Fraction, followed Scaling, day calendar.Day) exact.Fraction {
	if followed.Factor.Sign() == 0 {
		return shares
	}
	due := s.SplitFactor(followed.Stated, InEffect(day))
	if day < followed.Stated {
		due = due.Div(s.SplitFactor(day, InEffect(followed.Stated)))
	}
	if due.Cmp(followed.Factor) == 0 {
		return shares
	}
	return shares.Mul(due).Div(followed.Factor)
}

// An Offering is what a sale of shares does to an index on a Day, in the shares of the offering's own day.
type Offering struct {
	Stamp
	Day calendar.Day
	// Shares are the index shares before it, and Added those that it adds.
	Shares, Added exact.Fraction
	// Investable are its new shares and those that restricted holders sell.
	Investable exact.Fraction
}
