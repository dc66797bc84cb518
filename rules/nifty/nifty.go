// Package nifty implements the Investible Weight Factor of the National Stock Exchange of India's Nifty indexes:
//
//	weight = 1 − excluded shares / shares, rounded half up to two places
//
// The exchange's page "Investible Weight Factors (IWFs)" (IWF) has no numbered clauses and settles only part of
// the rule. The rest is observed in the exchange's own factors.
package nifty

import (
	"reflect"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/treatment"
)

const name events.Methodology = "nifty"

// New returns the methodology nifty.
func New() rules.Methodology { return &methodology{newParameters()} }

type methodology struct{ parameters }

var _ treatment.Provider = (*methodology)(nil)

func (m *methodology) Name() events.Methodology        { return name }
func (m *methodology) Parameters() *rules.ParameterSet { return m.set }
func (m *methodology) Waivable() []rules.Waiver        { return nil }
func (m *methodology) Moves() []reflect.Type           { return rules.MoveTypes[parts](update{}) }

// BusinessDays include the exchange's Saturday sessions.
func (m *methodology) BusinessDays(exchange *calendar.Calendar) *calendar.Calendar { return exchange }

// DefaultIn implements [rules.Default].
func (m *methodology) DefaultIn(country events.Country) bool { return country == "IN" }

func (m *methodology) Sources() []rules.Source {
	return []rules.Source{{Short: "IWF", Title: "National Stock Exchange of India, Investible Weight Factors (IWFs)"}}
}

// Treatment is assumed: index shares follow the count at each review with no buffer, an offering waits for
// the review, and a suspension changes nothing.
func (m *methodology) Treatment() treatment.Treatment { return treatment.Treatment{} }

func (m *methodology) Admit(c *rules.Context) *events.Rejection {
	return m.measure(c, facts.Everything).Reject()
}

func (m *methodology) Timetable(c *rules.Context, from calendar.Day) rules.Review {
	return m.days.FirstQuarterly(c, from.Month()-1, func(r rules.Review) bool { return r.Effective >= from })
}

// ReviewView has a review count the index shares from the same facts as the factor.
func (m *methodology) ReviewView(c *rules.Context, review rules.Review) facts.AsOf {
	return m.days.View(c, review)
}

func (m *methodology) Follow() rules.Track {
	return &track{methodology: m, Plan: rules.NewPlan(parts{})}
}
