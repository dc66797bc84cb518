package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/countries"
)

// whole is the inclusion factor of a market that is fully included.
var whole = decimal.NewFromInt(1)

// factorIn returns the inclusion factor by the tranches in a view or, for an A share without any, by the rules of a day.
func (s *series) factorIn(c *rules.Context, p *events.SecurityChanged, v facts.AsOf, rulesOf calendar.Day) (decimal.Decimal, events.Seq) {
	if tranche, found := countries.Tranche(c.Market, p.Country, p.SecurityType, v); found {
		return tranche.Data.Factor.Decimal, tranche.Seq
	}
	if p.SecurityType != events.ChinaA {
		return whole, 0
	}
	then := *c
	then.RulesOf = rulesOf
	return s.chinaAFactor.At(&then), 0
}

// factorAt returns the factor that a review puts in force.
func (s *series) factorAt(c *rules.Context, p *events.SecurityChanged, days timetable) (decimal.Decimal, events.Seq) {
	return s.factorIn(c, p, days.marketView(), days.month.Last())
}

// finalPart returns what a weight will be once the tranches that a review knows of are complete (GEIS 7.6.2).
func (s *series) finalPart(c *rules.Context, p *events.SecurityChanged, days timetable, weight decimal.Decimal) exact.Fraction {
	factor, _ := s.factorIn(c.Quiet(), p, facts.AsOf{Known: days.marketView().Known, Effective: calendar.Forever}, calendar.Forever)
	return exact.Of(weight).Mul(exact.Of(factor))
}

// factorOn returns the factor of a security that joins between reviews, as a part of its weight.
func (s *series) factorOn(c *rules.Context, day calendar.Day) (*decimal.Decimal, events.Seq) {
	profile := c.Security.Profile(facts.InEffect(day))
	factor, seq := s.factorIn(c, &profile, facts.InEffect(day), (s.reviewAfter(c.Quiet(), day) - quarter).Last())
	return partial(factor), seq
}

// partial returns a factor as parts hold it: nil for a whole one.
func partial(factor decimal.Decimal) *decimal.Decimal {
	if factor.Equal(whole) {
		return nil
	}
	return &factor
}

func (p parts) factor() decimal.Decimal {
	if p.Factor == nil {
		return whole
	}
	return *p.Factor
}

// included returns the review's factor, and whether any of the market is included.
func (r *geisReview) included() (decimal.Decimal, bool) {
	factor, seq := r.factorAt(r.c, &r.profile, r.days)
	if r.standing.Status != rules.Member || !factor.Equal(r.standing.Parts.factor()) {
		r.because(seq)
	}
	if factor.Equal(whole) {
		return factor, true
	}
	passed := r.c.Screen(inclusionFactor, factor.IsPositive(), "the inclusion factor is %s", rules.Percent(factor))
	r.c.Cite(seq)
	return factor, passed
}
