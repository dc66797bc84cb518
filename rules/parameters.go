package rules

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
)

// A Basis says where a parameter's value comes from.
type Basis string

// The bases.
const (
	Stated  Basis = "stated"  // in the methodology's text
	Reading Basis = "reading" // a choice between readings of the text
	Assumed Basis = "assumed" // from a document that is not public, or not at hand
	// Observed is what the provider was seen to do. See [Parameter.SeenIn].
	Observed Basis = "observed"
)

// A Definition describes a parameter.
type Definition struct {
	Name    events.ParameterName `json:"name"`
	Basis   Basis                `json:"basis"`
	Clause  string               `json:"clause"`
	Meaning string               `json:"meaning"`
	Values  []events.DatedValue  `json:"values"` // in order of date, the first from the start
	// Evidence says where an observed value was seen.
	Evidence string `json:"evidence,omitzero"`
}

// A Parameter is a named value with dates of validity.
type Parameter[T any] struct {
	Definition
	defaults []events.DatedValue
	parse    func(string) (T, error)
	parsed   []T
}

// At returns the value under the context's rules, and notes it in the trace if it is not stated by the text.
func (p *Parameter[T]) At(c *Context) T {
	i := len(p.Values) - 1
	for p.Values[i].From > c.RulesOf {
		i--
	}
	if p.Basis != Stated && c.Explaining() {
		c.Trace.assume(Assumption{p.Name, p.Values[i].Value, p.Basis, p.Meaning, p.Evidence})
	}
	return p.parsed[i]
}

// SeenIn gives the evidence for a parameter whose basis is [Observed], as a whole sentence.
func (p *Parameter[T]) SeenIn(evidence string) *Parameter[T] {
	p.Evidence = evidence
	return p
}

// From adds a later default, valid from a day on.
func (p *Parameter[T]) From(day, value string) *Parameter[T] {
	p.defaults = append(p.defaults, events.DatedValue{From: calendar.MustDay(day), Value: value})
	return p.reset()
}

func (p *Parameter[T]) reset() *Parameter[T] {
	if err := p.set(nil); err != nil {
		panic(err) // a default written in source code
	}
	return p
}

// set lays values over the defaults, which hold until the first of them.
func (p *Parameter[T]) set(values []events.DatedValue) error {
	merged := slices.Clone(p.defaults)
	if len(values) > 0 {
		merged = slices.DeleteFunc(merged, func(v events.DatedValue) bool { return v.From >= values[0].From })
	}
	merged = append(merged, values...)
	parsed := make([]T, len(merged))
	for i, v := range merged {
		if i > 0 && v.From <= merged[i-1].From {
			return fmt.Errorf("%s: the values are not in order of date; give each after the first a later from", p.Name)
		}
		var err error
		if parsed[i], err = p.parse(v.Value); err != nil {
			if rejection, ok := errors.AsType[*events.Rejection](err); ok {
				return fmt.Errorf("%s%s", p.Name, rejection.Message)
			}
			return fmt.Errorf("%s: %w", p.Name, err)
		}
	}
	p.Values, p.parsed = merged, parsed
	return nil
}

func (p *Parameter[T]) definition() Definition { return p.Definition }

// A ParameterSet is a methodology's parameters.
type ParameterSet struct {
	// NoticeDays is the 2 of T+2.
	NoticeDays *Parameter[int]

	methodology events.Methodology
	all         []settable
}

type settable interface {
	definition() Definition
	set([]events.DatedValue) error
}

// NewParameterSet starts a methodology's parameters.
func NewParameterSet(m events.Methodology) *ParameterSet {
	s := &ParameterSet{methodology: m}
	s.NoticeDays = s.Count("notice_days", "2", Reading, "",
		"Whole business days between the day a change is announced and the day it is in force.")
	return s
}

// Definitions lists the parameters with their values in use.
func (s *ParameterSet) Definitions() []Definition {
	definitions := make([]Definition, len(s.all))
	for i, p := range s.all {
		definitions[i] = p.definition()
	}
	return definitions
}

// Configure sets the parameters that values names, and returns the others to their defaults.
func (s *ParameterSet) Configure(values events.Parameters) error {
	var errs []error
	for _, p := range s.all {
		errs = append(errs, p.set(values[p.definition().Name]))
	}
	return errors.Join(errs...)
}

func define[T any](s *ParameterSet, name, value string, basis Basis, clause, meaning string, parse func(string) (T, error)) *Parameter[T] {
	p := &Parameter[T]{
		Definition: Definition{Name: events.ParameterName(string(s.methodology) + "." + name), Basis: basis, Clause: clause, Meaning: meaning},
		defaults:   []events.DatedValue{{Value: value}},
		parse:      parse,
	}
	s.all = append(s.all, p)
	return p.reset()
}

// Ratio defines a parameter from 0 to 1, written 0.1 or 10%.
func (s *ParameterSet) Ratio(name, value string, basis Basis, clause, meaning string) *Parameter[decimal.Decimal] {
	return define(s, name, value, basis, clause, meaning, func(text string) (decimal.Decimal, error) {
		var r events.Ratio
		err := r.UnmarshalText([]byte(text))
		return r.Decimal, err
	})
}

// Amount defines a parameter that is a multiple or a sum of money, 0 or more.
func (s *ParameterSet) Amount(name, value string, basis Basis, clause, meaning string) *Parameter[decimal.Decimal] {
	return define(s, name, value, basis, clause, meaning, func(text string) (decimal.Decimal, error) {
		var a events.Amount
		if text == "0" {
			return decimal.Zero, nil
		}
		err := a.UnmarshalText([]byte(text))
		return a.Decimal, err
	})
}

// Count defines a parameter that is a small whole number: of days, months or holders.
func (s *ParameterSet) Count(name, value string, basis Basis, clause, meaning string) *Parameter[int] {
	const most = 1000
	return define(s, name, value, basis, clause, meaning, func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < 0 || n > most {
			return 0, fmt.Errorf("%.40q is not a count; write a whole number from 0 to %d", text, most)
		}
		return n, nil
	})
}

// Switch defines a parameter that is true or false. It lets a user take the other reading of a clause.
func (s *ParameterSet) Switch(name, value string, basis Basis, clause, meaning string) *Parameter[bool] {
	return define(s, name, value, basis, clause, meaning, func(text string) (bool, error) {
		known := []string{"true", "false"}
		if !slices.Contains(known, text) {
			return false, fmt.Errorf("%.40q is not a switch; %s", text, suggest.Hint(text, known))
		}
		return text == "true", nil
	})
}

// Day defines a parameter that picks a day of a review's month, such as "third friday".
func (s *ParameterSet) Day(name, value string, basis Basis, clause, meaning string) *Parameter[calendar.Rule] {
	return define(s, name, value, basis, clause, meaning, calendar.ParseRule)
}

// Date defines a parameter that is one date.
func (s *ParameterSet) Date(name, value string, basis Basis, clause, meaning string) *Parameter[calendar.Day] {
	return define(s, name, value, basis, clause, meaning, calendar.ParseDay)
}

// Months defines a parameter that lists months of the year by number, such as "3 9".
func (s *ParameterSet) Months(name, value string, basis Basis, clause, meaning string) *Parameter[[]time.Month] {
	return define(s, name, value, basis, clause, meaning, func(text string) ([]time.Month, error) {
		var months []time.Month
		for number := range strings.FieldsSeq(text) {
			n, err := strconv.Atoi(number)
			if err != nil || n < 1 || n > 12 {
				return nil, fmt.Errorf(`%.40q is not a list of months; write numbers with spaces between, such as "3 9"`, text)
			}
			months = append(months, time.Month(n))
		}
		return months, nil
	})
}
