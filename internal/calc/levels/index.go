// Package levels values an index: its constituents on a day, its daily levels, and the trades that its changes call for.
//
// Clauses are those of the "FTSE Global Equity Index Series" ground rules v13.4 (GEIS).
// Like the rules, it is a pure function of the facts, and rounds only what it shows or carries to another day.
package levels

import (
	"context"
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
	// First is the first day that is asked about. Latest is the last day that can have a close: later ones are a forecast.
	First, Latest calendar.Day
	// Reviews names the review that comes into force on a day, at any of the lines' exchanges.
	Reviews map[calendar.Day]calendar.Month

	selector selector
	currency events.Currency
	rates    map[rateKey]rate
	overCap  Steps[bool]
}

// Prepare reads the lines' index factors and industries, and works out any capping factors.
// Call it once, when the exported fields are set.
func (x *Index) Prepare(ctx context.Context) error {
	x.selector, x.rates = x.Part.selector(), map[rateKey]rate{}
	for _, l := range x.Lines {
		x.readFacts(l)
	}
	x.currency = x.chooseCurrency()
	if !x.Part.Capped() {
		return nil
	}
	return x.setCappings(ctx)
}

// A Line is one security's facts, and what has been in force for it.
type Line struct {
	Security       *facts.Security
	Exchange       *calendar.Calendar
	Weight, Shares Steps[exact.Fraction]
	Place          Steps[rules.Place]
	// Scaling says which splits, scrip and rights issues the index shares follow.
	Scaling Steps[facts.Scaling]
	// Today is the day of the log's clock at the exchange, and Notices has the reasons for the changes to come.
	Today   calendar.Day
	Notices map[calendar.Day]Notice

	cappings, transitions Steps[exact.Fraction]
	industries            Steps[string]
}

// Began returns the first day that has a weight.
func (l *Line) Began() calendar.Day { return l.Weight[0].from }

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

// daysAfter adds to a list the later days on which a value is set.
func (s Steps[T]) daysAfter(day calendar.Day, days []calendar.Day) []calendar.Day {
	for _, step := range s[s.after(day):] {
		days = append(days, step.from)
	}
	return days
}
