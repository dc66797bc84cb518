// Package ftse implements the investability weights of the FTSE UK Index Series and
// the FTSE Global Equity Index Series (GEIS):
//
//	weight = min(free float, foreign ownership limit) − headroom adjustment
//
// In GEIS that is multiplied by the inclusion factor of a market that is partly included.
//
// A track follows one security in one series. It holds the parts of the weight in force and the
// changes that are scheduled. Most facts wait for the quarterly review, which keeps or deletes a
// member (member.go) and may add a non-member (addition.go). A few act between reviews with T+2 notice,
// such as a lower foreign ownership limit, or FOL (folchanges.go), and zero headroom (headroom.go).
// Either way the result is a move: a change to the parts, applied on its effective day.
//
// The rules of the UK series alone are in uk.go, and those of GEIS alone in geis*.go and internal.
// The other files hold what both share, and never ask which series they serve. Each series has a track
// that wraps the shared one, and supplies its other differences through seriesRules and reviewRules.
//
// Clauses are cited from FTSE Russell's "Free Float Restrictions" v2.6 (Float),
// "FTSE UK Index Series Foreign Ownership Restrictions and Minimum Foreign Headroom
// Requirement" v1.7 (UK) and the "FTSE Global Equity Index Series" ground rules v13.4 (GEIS).
package ftse

import (
	"reflect"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/calc/ranks"
	"github.com/floatbook/floatbook/rules"
)

// A series is one of the two index series.
type series struct {
	name events.Methodology
	parameters
	own seriesRules
	// additionRule and minimumRule cite the series' own clauses.
	additionRule, minimumRule rules.Rule
	// Regions holds the rankings of the regions that are, or were, declared complete. Only GEIS ranks.
	Regions  map[events.Region]*region
	onRanked func(ranks.Ranking)
}

// seriesRules are the rules on which the two series differ outside a review.
type seriesRules interface {
	// follow wraps the shared track in the series' own.
	follow(shared track) rules.Track
	// ignores reports whether an FOL counts as none, and traces why.
	ignores(c *rules.Context, stated facts.Dated[*events.FOLChanged]) bool
	// entryCutOffRule returns the rule that dates a review's entry cut-off.
	entryCutOffRule(c *rules.Context, review calendar.Month) dayRule
	// minimumFloatOf returns the float that the security needs, before any exception.
	minimumFloatOf(c *rules.Context, v facts.AsOf) decimal.Decimal
	// bars runs the series' own tests of whether an announced addition is still eligible on its day.
	bars(c *rules.Context, at *step) (by rules.Rule, barred bool)
	// divided reports whether the series has indices by region, country classification and size (GEIS 1.1.2).
	divided() bool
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
	return s.own.follow(track{series: s, Plan: rules.NewPlan(parts{FOL: noLimit})})
}

func (*series) Moves() []reflect.Type {
	return rules.MoveTypes[parts](opening{}, addition{}, update{}, folDecrease{}, offered{}, childCap{}, zeroCut{}, exclusion{})
}

// Divided implements [rules.Divider].
func (s *series) Divided() bool { return s.own.divided() }

// DefaultIn implements [rules.Default]. A Japanese filing is read for the exchange's own index alone.
func (s *series) DefaultIn(country events.Country) bool { return s.name == geis && country != "JP" }
