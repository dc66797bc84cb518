// Package facts keeps what the events have said, and answers what counted on a day.
// It knows no methodology: one set of facts serves them all.
package facts

import (
	"iter"
	"slices"
	"sort"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// An AsOf selects the facts known by the end of one day and effective on or before another.
type AsOf struct {
	Known, Effective calendar.Day
}

// At is the view of the facts that count at a day.
func At(d calendar.Day) AsOf { return AsOf{d, d} }

// InEffect is the view of every fact known so far that is effective by a day.
func InEffect(d calendar.Day) AsOf { return AsOf{calendar.Forever, d} }

// Everything is the view of every fact known so far.
var Everything = At(calendar.Forever)

// Counts reports whether a fact is in the view.
func (v AsOf) Counts(s Stamp) bool { return s.Known <= v.Known && s.Effective <= v.Effective }

// A Stamp says which record brought a fact, and the local days from which it is known and effective.
type Stamp struct {
	Seq              events.Seq
	Known, Effective calendar.Day
}

// A Fact is an accepted event's data.
type Fact = Dated[events.Data]

// Dated is a fact of one type.
type Dated[T events.Data] struct {
	Stamp
	// Rank places the fact among others. It is the effective day, or that of
	// the registration if the fact waited for it and so applies on top of it.
	Rank calendar.Day
	Data T
}

// A Timeline holds facts in the order in which they apply: by rank, ties in log order.
type Timeline []Fact

// Add puts a fact in its place.
func (t *Timeline) Add(f Fact) {
	i := len(*t)
	if i > 0 && (*t)[i-1].Rank > f.Rank {
		i = sort.Search(i, func(i int) bool { return (*t)[i].Rank > f.Rank })
	}
	*t = slices.Insert(*t, i, f)
}

// Retract removes the facts that a record brought.
func (t *Timeline) Retract(seq events.Seq) {
	for i := len(*t) - 1; i >= 0; i-- {
		if (*t)[i].Seq == seq {
			*t = slices.Delete(*t, i, i+1)
		}
	}
}

// All yields the facts of one type that count in a view, in order.
func All[T events.Data](t Timeline, v AsOf) iter.Seq[Dated[T]] {
	return func(yield func(Dated[T]) bool) {
		for _, f := range t {
			if data, ok := f.Data.(T); ok && v.Counts(f.Stamp) && !yield(Dated[T]{f.Stamp, f.Rank, data}) {
				return
			}
		}
	}
}

// Latest returns the last fact of one type that counts in a view.
func Latest[T events.Data](t Timeline, v AsOf) (Dated[T], bool) {
	for i := len(t) - 1; i >= 0; i-- {
		if data, ok := t[i].Data.(T); ok && v.Counts(t[i].Stamp) {
			return Dated[T]{t[i].Stamp, t[i].Rank, data}, true
		}
	}
	return Dated[T]{}, false
}
