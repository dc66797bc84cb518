package nifty

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/factor"
)

// A track follows one security.
type track struct {
	*methodology
	rules.Plan[parts]
	// NextReview is the first quarterly review that has not been decided.
	NextReview calendar.Month
}

// Open measures by the exclusions of the opening's own day, which may be later than today.
func (t *track) Open(c *rules.Context, day calendar.Day) {
	defer func(running calendar.Day) { c.RulesOf = running }(c.RulesOf)
	c.RulesOf = day
	v := facts.InEffect(day)
	measured := factor.Opening(c, func(c *rules.Context) rules.Float { return t.measure(c, v) })
	opening := parts{Factor: t.round(c, measured.Ratio), View: facts.AsOf{Known: c.Today, Effective: day}}
	t.ScheduleOpening(c, day, update{rules.OpeningWeight, opening}, c.FloatCauses(facts.AsOf{}, v))
}

func (t *track) Learn(c *rules.Context, f facts.Fact) {
	d, decided := c.DecisionIn(f)
	switch {
	case events.ListingOf(f.Data) != nil:
		t.NextReview = max(t.NextReview, (t.days.LastPast(c.Quiet()) + 1).QuarterEnd())
	case !decided:
		if c.Explaining() && factor.BearsOnFloat(f) {
			t.noteWait(c, f)
		}
	case d.Data.Action == events.Freeze:
		t.Freeze(c, rules.Frozen, d.Data.Review)
	case d.Data.Action == events.Zero:
		factor.Zero(c, &t.Plan, d, rules.Zeroed)
	case d.Data.Action == events.Review:
		t.reviewAtOnce(c, d)
	case d.Data.Action == events.Classify:
		t.noteWait(c, f)
	}
}

// noteWait answers "why did nothing change?" for a fact that only a review reads.
func (t *track) noteWait(c *rules.Context, f facts.Fact) {
	days := t.days.FirstQuarterly(c, f.Known.Month(), func(r rules.Review) bool { return t.days.View(c, r).Counts(f.Stamp) })
	c.Note(rules.Timetable, rules.NoChange, "known on %s and effective on %s, it first counts at the review of %s, in force from %s",
		f.Known, f.Effective, days.Month, days.Effective)
}

func (t *track) NextDecision(c *rules.Context) calendar.Day {
	return max(c.Today, c.ReviewDay(t.days.Announced, t.NextReview))
}

func (t *track) Decide(c *rules.Context) {
	month := t.NextReview
	t.NextReview += factor.Quarter
	t.review(c, month)
}

func (t *track) Describe(c *rules.Context) rules.Parts {
	return factor.Describe(c, t.Standing.Status, t.Standing.Parts.Factor, func() *decimal.Decimal {
		if measured := t.measure(c, c.Now()); measured.Inconsistency == "" {
			return new(t.round(c, measured.Ratio))
		}
		return nil
	})
}
