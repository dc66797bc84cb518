package projections

import (
	"iter"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/store/codec"
)

// A Landing is something that came into force on a day. It has either a Value or a Scaling.
type Landing struct {
	Security    events.SecurityID
	Methodology events.Methodology
	Day         calendar.Day
	// Topic says whether Value is a weight or a count of index shares.
	Topic events.Topic
	Value decimal.Decimal
	// Scaling says which splits the index shares follow.
	Scaling *facts.Scaling
}

// Landings yields in order what has come into force, since the start of the log even in a book that began from a snapshot.
// Where an earlier revision of the rules published a log, they are what today's rules would have given.
func (b *Book) Landings() iter.Seq[Landing] {
	return func(yield func(Landing) bool) {
		for r := (codec.Reader{Rest: b.landings.Bytes}); len(r.Rest) > 0; {
			s, number := b.registered[r.Uint()], r.Uint()
			l := Landing{Security: s.ID, Methodology: s.tracks[number/2].methodology.Name(), Day: calendar.Day(r.Int())}
			switch {
			case r.Uint() == scalingLanded:
				l.Scaling = new(facts.Scaling)
				snapshotCodec().Read(&r, l.Scaling)
			case number%2 == 0:
				l.Topic, l.Value = events.Weights, r.Decimal()
			default:
				l.Topic, l.Value = events.IndexShares, r.Decimal()
			}
			if !yield(l) {
				return
			}
		}
	}
}

// The kinds of landing. They are kept packed, in about a dozen bytes each.
const (
	valueLanded = iota
	scalingLanded
)

func (b *Book) beginLanding(t *track, day calendar.Day, kind uint64) {
	b.landings.Uint(uint64(t.security.number))
	b.landings.Uint(uint64(t.number))
	b.landings.Int(int64(day))
	b.landings.Uint(kind)
}

func (b *Book) keepValue(t *track, day calendar.Day, value decimal.Decimal) {
	b.beginLanding(t, day, valueLanded)
	b.landings.Decimal(value)
}

func (b *Book) keepScaling(shares *track, day calendar.Day) {
	scaling := shares.weights.actions().Scaling()
	b.beginLanding(shares, day, scalingLanded)
	snapshotCodec().Write(&b.landings, &scaling)
}
