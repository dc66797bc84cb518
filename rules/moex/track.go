package moex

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
	// NextReview is the first quarterly approval that has not been made.
	NextReview calendar.Month
}

func (t *track) Open(c *rules.Context, day calendar.Day) {
	v := facts.InEffect(day)
	measured := factor.Opening(c, func(c *rules.Context) rules.Float { return t.measure(c, v) })
	opening := parts{t.round(c, measured.Ratio), facts.AsOf{Known: c.Today, Effective: day}}
	t.ScheduleOpening(c, day, approval{By: rules.OpeningWeight, Parts: opening}, c.FloatCauses(facts.AsOf{}, v))
}

func (t *track) Learn(c *rules.Context, f facts.Fact) {
	switch f.Data.(type) {
	case *events.SecurityRegistered:
		t.start(c)
	case *events.IPOListed:
		t.start(c)
		if t.listingAtOnce.At(c) {
			t.approveAtOnce(c, newListing, f.Stamp)
		} else {
			t.noteWait(c, f)
		}
	case *events.DecisionMade:
		t.learnDecision(c, f)
	case *events.HoldersCounted:
		t.noteWait(c, f)
	default:
		if c.Explaining() && factor.BearsOnFloat(f) {
			t.noteWait(c, f)
		}
	}
}

func (t *track) start(c *rules.Context) {
	t.NextReview = max(t.NextReview, (t.days.LastPast(c.Quiet()) + 1).QuarterEnd())
}

// noteWait answers "why did nothing change?" for a fact that only an approval reads.
func (t *track) noteWait(c *rules.Context, f facts.Fact) {
	if c.Explaining() {
		counts := max(f.Known, f.Effective)
		days := t.days.FirstQuarterly(c, counts.Month(), func(r rules.Review) bool { return r.CutOff >= counts })
		c.Note(rules.Timetable, rules.NoChange, "known on %s and effective on %s, it first counts at the approval of %s, in force from %s",
			f.Known, f.Effective, days.Announced, days.Effective)
	}
}

func (t *track) learnDecision(c *rules.Context, f facts.Fact) {
	d, ours := c.DecisionIn(f)
	if !ours {
		return
	}
	switch d.Data.Action {
	case events.Freeze:
		t.Freeze(c, rules.Frozen, d.Data.Review)
	case events.Zero:
		factor.Zero(c, &t.Plan, d, zeroed)
	case events.Review:
		t.approveAtOnce(c, extraordinaryReview, d.Stamp)
	case events.Set: // the plan has scheduled it
	case events.Classify, events.Waive:
		t.noteWait(c, f)
	}
}

func (t *track) NextDecision(c *rules.Context) calendar.Day {
	return max(c.Today, c.ReviewDay(t.days.Announced, t.NextReview))
}

func (t *track) Decide(c *rules.Context) {
	month := t.NextReview
	t.NextReview += factor.Quarter
	t.approve(c, month)
}

func (t *track) Describe(c *rules.Context) rules.Parts {
	var found findings
	described := factor.Describe(c, t.Standing.Status, t.Standing.Parts.Factor, func() *decimal.Decimal {
		measured := t.measure(c, c.Now())
		found = t.testCriteria(c, c.Now(), measured)
		if measured.Inconsistency != "" {
			return nil
		}
		return new(t.round(c, measured.Ratio))
	})
	for _, one := range found {
		if one.failed {
			described.Flags = append(described.Flags, one.rule.Code)
		}
	}
	return described
}
