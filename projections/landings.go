package projections

import (
	"iter"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/store/codec"
	"github.com/floatbook/floatbook/rules"
)

// landings are all that has come into force, packed in about a dozen bytes each. With them a
// book that began from a snapshot still has the history from which an index is calculated.
type landings struct{ Values, Scalings []byte }

// A Landing is a value that came into force on a day.
type Landing[T decimal.Decimal | facts.Scaling] struct {
	Security    events.SecurityID
	Methodology events.Methodology
	Topic       events.Topic
	Day         calendar.Day
	Value       T
}

// Landings yields in order the weights and index shares that have come into force since the start of the log.
// Where an earlier revision of the rules published them, they are what today's rules would have given.
func (b *Book) Landings() iter.Seq[Landing[decimal.Decimal]] {
	return unpackLandings[decimal.Decimal](b, b.landings.Values)
}

// Scalings yields in order each change in which splits, scrip and rights issues the index shares follow.
func (b *Book) Scalings() iter.Seq[Landing[facts.Scaling]] {
	return unpackLandings[facts.Scaling](b, b.landings.Scalings)
}

func packLanding[T decimal.Decimal | facts.Scaling](packed []byte, t *track, day calendar.Day, value T) []byte {
	w := codec.Writer{Bytes: packed}
	w.Uint(uint64(t.security.number))
	w.Uint(uint64(t.number))
	w.Int(int64(day))
	snapshotCodec().Write(&w, &value)
	return w.Bytes
}

func unpackLandings[T decimal.Decimal | facts.Scaling](b *Book, packed []byte) iter.Seq[Landing[T]] {
	return func(yield func(Landing[T]) bool) {
		var l Landing[T]
		for r := (codec.Reader{Rest: packed}); len(r.Rest) > 0; {
			s, number := b.registered[r.Uint()], r.Uint()
			t := s.tracks[number/2]
			if number%2 == 1 {
				t = t.shares
			}
			l.Security, l.Methodology, l.Topic, l.Day = s.ID, t.methodology.Name(), t.topic(), calendar.Day(r.Int())
			snapshotCodec().Read(&r, &l.Value)
			if !yield(l) {
				return
			}
		}
	}
}

// landSteps puts today's steps in force, and keeps any change of the index shares' scaling.
func (b *Book) landSteps(t *track, c *rules.Context) {
	if t.weights == nil {
		t.Land(c)
		return
	}
	before := t.weights.actions().Scaling()
	t.Land(c)
	if now := t.weights.actions().Scaling(); now.Stated != before.Stated || now.Factor.Cmp(before.Factor) != 0 {
		b.landings.Scalings = packLanding(b.landings.Scalings, t, c.Today, now)
	}
}
