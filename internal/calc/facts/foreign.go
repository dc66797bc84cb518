package facts

import (
	"iter"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// The units of a foreign holding.
const (
	asRatio int32 = iota
	asShares
)

// A Reading is what foreigners held on a day, as a part of the shares in issue.
type Reading struct {
	Stamp
	Held exact.Fraction
}

func (s *Security) addReading(stamp Stamp, r *events.ForeignHoldingReported) {
	if r.Held != nil {
		s.Foreign.add(newPoint(stamp, r.Held.Decimal, asRatio, 0))
	} else {
		s.Foreign.add(newPoint(stamp, decimal.NewFromInt(int64(*r.Shares)), asShares, 0))
	}
}

// Readings yields the readings in a view, the latest first.
func (s *Security) Readings(v AsOf) iter.Seq[Reading] {
	return func(yield func(Reading) bool) {
		for p := range s.Foreign.backward() {
			if !v.Counts(p.Stamp) {
				continue
			}
			held := exact.Of(p.value())
			if p.unit == asShares {
				// A count is measured on the shares of its own day, or on the first that are known.
				then := AsOf{v.Known, max(p.Effective, s.Listed.Effective)}
				issued := s.Issued(then)
				if issued.Sign() == 0 {
					continue
				}
				held = held.Mul(s.SplitFactor(p.Effective, then)).Div(issued)
			}
			if !yield(Reading{p.Stamp, held}) {
				return
			}
		}
	}
}

// Reading returns the latest reading in a view.
func (s *Security) Reading(v AsOf) (Reading, bool) {
	for reading := range s.Readings(v) {
		return reading, true
	}
	return Reading{}, false
}

// Limit returns the foreign ownership limit that holds in a view: the security's
// own latest, or a later company-wide one that was stated for another line.
func (s *Security) Limit(v AsOf) (Dated[*events.FOLChanged], bool) {
	limit, found := Latest[*events.FOLChanged](s.Limits, v)
	if s.company == nil {
		return limit, found
	}
	for _, line := range s.company.speaking {
		for other := range All[*events.FOLChanged](line.Limits, v) {
			later := other.Rank > limit.Rank || (other.Rank == limit.Rank && other.Seq > limit.Seq)
			// A registration that names no limit says nothing, so it has no fact here to be later.
			if line != s && other.Data.Scope == events.PerCompany && later {
				limit, found = other, true
			}
		}
	}
	return limit, found
}

func (s *Security) noteLimit(stated *events.FOLChanged) {
	levels := []*events.Ratio{stated.Limit, stated.PermissionThreshold}
	if stated.Scope == events.PerCompany { // its level moves with the other lines' shares
		levels = append(levels, new(events.Ratio))
	}
	for _, level := range levels {
		if level != nil && (s.LowestLimit == nil || level.LessThan(s.LowestLimit.Decimal)) {
			s.LowestLimit = level
		}
	}
}
