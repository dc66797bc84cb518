// Package levels values an index in US dollars: its constituents on a day, and its daily levels.
//
// Clauses are those of the "FTSE Global Equity Index Series" ground rules v13.4 (GEIS).
// Like the rules, it is a pure function of the facts, and rounds only what it shows or carries to another day.
package levels

import (
	"sort"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// The decimal places of what is shown, and of a level as it is carried from day to day.
const (
	DollarPlaces  = 2
	LevelPlaces   = 8
	ratioPlaces   = 12
	carriedPlaces = 40
)

// An Index is the securities that have had a weight under one methodology, and the part of them that is asked about.
type Index struct {
	Methodology events.Methodology
	Part        Part
	Lines       []*Line
	Market      *facts.Market
	// Find returns any registered security, or nil. A spin-off's child need not be in the index.
	Find func(events.SecurityID) *facts.Security
}

// A Line is one security's facts, and what has been in force for it.
type Line struct {
	Security       *facts.Security
	Exchange       *calendar.Calendar
	Weight, Shares Steps[exact.Fraction]
	Place          Steps[rules.Place]
	// Scaling says which splits, scrip and rights issues the index shares follow.
	Scaling Steps[facts.Scaling]
}

// sharesOn returns the index shares that go with a day's price. They are those in force, except that a split
// which was reported or corrected too late for its ex-date must not change a member's value while its notice runs.
func (l *Line) sharesOn(day calendar.Day) exact.Fraction {
	return l.Security.Rescale(l.Shares.On(day), l.Scaling.On(day), day)
}

// Steps are a value over time. Before the first it is the zero value.
type Steps[T any] []step[T]

type step[T any] struct {
	from  calendar.Day
	value T
}

// Set gives the value from a day on.
func (s *Steps[T]) Set(from calendar.Day, value T) {
	*s = append((*s)[:s.after(from-1)], step[T]{from, value})
}

// On returns the value on a day.
func (s Steps[T]) On(day calendar.Day) (value T) {
	if i := s.after(day); i > 0 {
		return s[i-1].value
	}
	return value
}

func (s Steps[T]) after(day calendar.Day) int {
	return sort.Search(len(s), func(i int) bool { return s[i].from > day })
}

// A holding is what the index has of a line on one day.
type holding struct {
	*Line
	day            calendar.Day
	shares, weight exact.Fraction
}

// holdingOf reports false if the line is not a constituent on the day.
func (x *Index) holdingOf(l *Line, day calendar.Day, gaps gaps) (holding, bool) {
	weight := l.Weight.On(day)
	if weight.Sign() <= 0 {
		return holding{}, false
	}
	in, unknown := x.Part.holds(l.Place.On(day))
	if unknown {
		gaps.note(Unplaced, string(l.Security.ID), day)
	}
	shares := l.sharesOn(day)
	return holding{l, day, shares, weight}, in && shares.Sign() > 0
}
