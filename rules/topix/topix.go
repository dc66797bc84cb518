// Package topix implements the free-float weight of the Tokyo Stock Exchange's TOPIX:
//
//	weight = (1 − non-free shares / shares), rounded up to 0.05;  × 0.75 under the liquidity factor
//
// Clauses are cited from the exchange's "Free Float Weight Calculation Methodology" of 4 April 2022 (FFW).
package topix

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

const name events.Methodology = "topix"

// New returns the methodology topix.
func New() rules.Methodology { return &methodology{newParameters()} }

type methodology struct{ parameters }

func (m *methodology) Name() events.Methodology        { return name }
func (m *methodology) Parameters() *rules.ParameterSet { return m.set }
func (m *methodology) Waivable() []rules.Waiver        { return []rules.Waiver{liquidityWaiver, limitWaiver} }

func (m *methodology) BusinessDays(exchange *calendar.Calendar) *calendar.Calendar { return exchange }

// DefaultIn implements [rules.Default].
func (m *methodology) DefaultIn(country events.Country) bool { return country == "JP" }

func (m *methodology) Sources() []rules.Source {
	return []rules.Source{{Short: "FFW", Title: "Tokyo Stock Exchange, Free Float Weight Calculation Methodology, April 2022"}}
}

func (m *methodology) Admit(c *rules.Context) *events.Rejection {
	if c.Security.Listing(facts.Everything).FiscalYearEnd == nil {
		return events.Reject(events.CodeMissingField,
			"fiscal_year_end is missing; topix needs it to time the yearly review, so give the month, such as 3 for March")
	}
	return m.measure(c, facts.Everything, m.basisOn(c, c.Security.Listed.Effective)).Reject()
}

func (m *methodology) Follow() rules.Track {
	return &track{methodology: m, Plan: rules.NewPlan(parts{})}
}
