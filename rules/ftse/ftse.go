// Package ftse implements the investability weights of the FTSE UK Index Series and
// the FTSE Global Equity Index Series:
//
//	weight = min(free float, foreign ownership limit) − headroom adjustment
//
// In the global series that is multiplied by the inclusion factor of a market that is partly included.
//
// Clauses are cited from FTSE Russell's "Free Float Restrictions" v2.6 (Float),
// "FTSE UK Index Series Foreign Ownership Restrictions and Minimum Foreign Headroom
// Requirement" v1.7 (UK) and the "FTSE Global Equity Index Series" ground rules v13.4 (GEIS).
package ftse

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// UK returns the methodology ftse-uk.
func UK() rules.Methodology { return newSeries(uk) }

// GEIS returns the methodology ftse-geis.
func GEIS() rules.Methodology { return newSeries(geis) }

const (
	uk   events.Methodology = "ftse-uk"
	geis events.Methodology = "ftse-geis"
)

// A series is one of the two index series. They share nearly every rule.
type series struct {
	name events.Methodology
	parameters
	// Regions holds the rankings of the regions that are, or were, declared complete.
	Regions map[events.Region]*region
}

func newSeries(name events.Methodology) *series {
	return &series{name: name, parameters: newParameters(name)}
}

func (s *series) Name() events.Methodology        { return s.name }
func (s *series) Parameters() *rules.ParameterSet { return s.set }
func (s *series) Waivable() []rules.Waiver {
	return []rules.Waiver{headroomWaiver, bufferWaiver, minimumWaiver}
}

// BusinessDays never include a Saturday or Sunday (GEIS 7.2.1, 8.1.3).
func (s *series) BusinessDays(exchange *calendar.Calendar) *calendar.Calendar {
	return exchange.WeekdaysOnly()
}

func (s *series) Admit(c *rules.Context) *events.Rejection {
	return s.measure(c, facts.Everything).Reject()
}

func (s *series) Follow() rules.Track {
	return &track{series: s, Plan: rules.NewPlan(parts{FOL: noLimit})}
}
