package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

const uk events.Methodology = "ftse-uk"

// UK returns the methodology ftse-uk.
func UK() rules.Methodology {
	s := &series{name: uk, parameters: sharedParameters(uk, stated), additionRule: reviewAddition, minimumRule: minimumFloat}
	s.defineUK()
	s.own = ukRules{s}
	return s
}

type ukParameters struct {
	foreignMinimum, newIssueMinimum number
	newIssueMonths                  count
}

func (p *parameters) defineUK() {
	s := p.set
	p.entryCutOff = s.Day("entry_cut_off", "first friday -3 days", observed, "UK C.ii", "The last day whose facts count for an addition.").
		SeenIn("FTSE notices of four reviews from 2019 to 2022.")
	p.additionMonths = s.Months("addition_reviews", "3 6 9 12", stated, "UK C.ii", "The reviews that add securities.")
	p.minimum = s.Ratio("minimum_float", "10%", stated, "UK A", "The least float of a company incorporated in the United Kingdom.")
	p.foreignMinimum = s.Ratio("minimum_float_foreign", "25%", stated, "UK A", "The least float of any other company.")
	p.newIssueMinimum = s.Ratio("minimum_float_new_issue", "5%", stated, "UK A", "A new issue that expects to meet the minimum needs more than this.")
	p.newIssueMonths = s.Count("new_issue_months", "12", stated, "UK A", "Months from its first trading day for which it does.")
}

// ukRules implements seriesRules.
type ukRules struct{ *series }

func (ukRules) follow(shared track) rules.Track { return &ukTrack{shared} }

func (s ukRules) entryCutOffRule(*rules.Context, calendar.Month) dayRule { return s.entryCutOff }

func (ukRules) bars(*rules.Context, *step) (rules.Rule, bool) { return rules.Rule{}, false }

func (ukRules) divided() bool { return false }

func (s ukRules) minimumFloatOf(c *rules.Context, v facts.AsOf) decimal.Decimal {
	minimum := s.foreignMinimum.At(c)
	if c.Security.Profile(v).Incorporated == "GB" {
		minimum = s.minimum.At(c)
	}
	return minimum
}

func (ukRules) ignores(c *rules.Context, stated facts.Dated[*events.FOLChanged]) bool {
	if stated.Data.BindsUKInvestors() {
		return false
	}
	c.Note(foreignLimit, rules.Measured, "the limit does not bind UK investors, so it counts as none")
	c.Cite(stated.Seq)
	return true
}

// A ukTrack follows one security in the UK series.
type ukTrack struct{ track }

func (t *ukTrack) Decide(c *rules.Context) {
	if r := t.startReview(c); r != nil {
		t.finishReview(r, ukReview{r})
	}
}

// Describe also flags a member that its headroom adjustment bars from promotion (UK C.xi).
func (t *ukTrack) Describe(c *rules.Context) rules.Parts {
	described := t.track.Describe(c)
	if t.Standing.Status == rules.Member && t.Standing.Parts.Adjustment.IsPositive() {
		c.Note(promotionBarred, rules.Applied, "no promotion from the Fledgling to the All-Share until every cut is reversed")
		described.Flags = append(described.Flags, promotionBarred.Code)
	}
	return described
}

// ukReview implements reviewRules. The UK series has no screens beyond its minimum float.
type ukReview struct{ *review }

func (ukReview) admit(*addition, decimal.Decimal) bool                 { return true }
func (ukReview) keep(*update, decimal.Decimal, bool) rules.Move[parts] { return nil }
func (ukReview) deletion(by rules.Rule) rules.Move[parts]              { return rules.Deletion[parts]{By: by} }
func (ukReview) stoppedLate() bool                                     { return false }

func (r ukReview) considers() bool {
	adds := r.addsAt(r.c, r.days.month)
	if !adds {
		r.noteNoAdditions()
	}
	return adds
}

// hasMinimumFloat implements UK A.
func (r ukReview) hasMinimumFloat(c *rules.Context, float, _ decimal.Decimal) bool {
	minimum := r.series.own.minimumFloatOf(c, r.atCutOff)
	if ipo := c.Security.IPO(); ipo != nil && ipo.FloatExpected && float.LessThan(minimum) {
		if until := firstTradingDay(c).AddMonths(r.newIssueMonths.At(c)); r.days.cutOff <= until {
			least := r.newIssueMinimum.At(c)
			return c.Screen(minimumFloat, float.GreaterThan(least), "the float is %s; until %s a new issue that expects %s needs more than %s",
				rules.Percent(float), until, rules.Percent(minimum), rules.Percent(least))
		}
	}
	return c.Screen(minimumFloat, float.GreaterThanOrEqual(minimum), "the float is %s; a company incorporated in %s needs %s",
		rules.Percent(float), c.Security.Profile(r.atCutOff).Incorporated, rules.Percent(minimum))
}
