// Package moex implements the Moscow Exchange's free-float factor:
//
//	weight = free shares / shares, rounded half up to two places
//
// Clauses are cited from the exchange's "Free Float Methodology" (MOEX).
package moex

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

const name events.Methodology = "moex"

// New returns the methodology moex.
func New() rules.Methodology { return &methodology{newParameters()} }

type methodology struct{ parameters }

func (m *methodology) Name() events.Methodology        { return name }
func (m *methodology) Parameters() *rules.ParameterSet { return m.set }
func (m *methodology) Waivable() []rules.Waiver {
	return []rules.Waiver{bufferWaiver, holdersWaiver, liquidityWaiver}
}

// BusinessDays include the exchange's weekend sessions.
func (m *methodology) BusinessDays(exchange *calendar.Calendar) *calendar.Calendar { return exchange }

func (m *methodology) Sources() []rules.Source {
	return []rules.Source{{Short: "MOEX", Title: "Moscow Exchange, Free Float Methodology"}}
}

func (m *methodology) Admit(c *rules.Context) *events.Rejection {
	return m.measure(c, facts.Everything).Reject()
}

func (m *methodology) Timetable(c *rules.Context, from calendar.Day) rules.Review {
	return m.days.FirstQuarterly(c, from.Month()-1, func(r rules.Review) bool { return r.Effective >= from })
}

func (m *methodology) Follow() rules.Track {
	return &track{methodology: m, Plan: rules.NewPlan(parts{})}
}
