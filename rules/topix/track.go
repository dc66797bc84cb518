package topix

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
	// Decided is the last month whose review has been decided or passed over.
	Decided calendar.Month
	// TransferSettled says that it is too late to amend the announced weight of a stock transfer.
	TransferSettled bool
}

func (t *track) Open(c *rules.Context, day calendar.Day) {
	v, b := facts.InEffect(day), t.basisOn(c, day)
	measured := factor.Opening(c, func(c *rules.Context) rules.Float { return t.measure(c, v, b) })
	move := entry{By: rules.OpeningWeight, Measured: measurement{Float: t.roundUp(c, measured.Ratio), View: facts.AsOf{Known: c.Today, Effective: day}, Basis: b}}
	causes := c.FloatCauses(facts.AsOf{}, v)
	if _, assessed := assessment(c, v); assessed && t.openingLiquidity.At(c) {
		var cause events.Seq
		move.Liquidity, cause = t.assess(c, v)
		causes = append(causes, cause)
	}
	t.ScheduleOpening(c, day, move, causes)
}

func (t *track) Learn(c *rules.Context, f facts.Fact) {
	switch f.Data.(type) {
	case *events.SecurityRegistered:
		t.start(c)
	case *events.IPOListed:
		t.start(c)
		if t.isStockTransfer(c) && t.Standing.Status == rules.Candidate && c.Registered(facts.Everything) {
			t.announceStockTransfer(c, f.Stamp)
		} else {
			t.noteArrival(c)
		}
	case *events.VenueChanged:
		t.learnVenue(c)
	case *events.DecisionMade:
		t.learnDecision(c, f)
	case *events.LiquidityAssessed:
		if c.Explaining() {
			t.noteLiquidityWait(c, f)
		}
	default:
		if factor.BearsOnFloat(f) {
			t.learnOfFloat(c, f)
		}
	}
}

func (t *track) learnOfFloat(c *rules.Context, f facts.Fact) {
	t.amendStockTransfer(c)
	if c.Explaining() {
		t.noteWait(c, f)
	}
}

func (t *track) start(c *rules.Context) { t.Decided = max(t.Decided, t.days.LastPast(c.Quiet())) }

// Retract also passes over the months that a new listing missed while it was wrongly delisted.
func (t *track) Retract(c *rules.Context, seq events.Seq) {
	t.Plan.Retract(c, seq)
	t.amendStockTransfer(c)
	t.start(c)
}

// Restore leaves a difference of float or membership to the periodic review, because April's looks only at liquidity.
func (t *track) Restore(c *rules.Context, review rules.Review, with, without rules.Rerun, causes []events.Seq) bool {
	if rerun, ok := without.Schedule.(*track); ok && t.yearEnd(c.Quiet(), review.Month, review.CutOff) == 0 {
		inForce, restored := t.On(c, review.Effective), rerun.On(without.Context, review.Effective)
		if inForce.Status != restored.Status || !inForce.Parts.Float.Equal(restored.Parts.Float) {
			return true
		}
	}
	return t.Plan.Restore(c, review, with, without, causes)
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
		factor.Zero(c, &t.Plan, d, rules.Zeroed)
	case events.Review:
		t.reviewAtOnce(c, d)
	case events.Set: // the plan has scheduled it
	case events.Classify:
		t.learnOfFloat(c, f)
	case events.Waive:
		c.Note(rules.Timetable, rules.NoChange, "a waiver counts from the next review that applies the rule")
	}
}

func (t *track) NextDecision(c *rules.Context) calendar.Day {
	return max(c.Today, min(t.settlingDay(c), c.ReviewDay(t.days.Announced, t.nextReview(c))))
}

func (t *track) Decide(c *rules.Context) {
	if t.settlingDay(c.Quiet()) <= c.Today {
		c.Title("stock transfer")
		t.amendStockTransfer(c)
		t.TransferSettled = true
	}
	if month := t.nextReview(c.Quiet()); c.Quiet().ReviewDay(t.days.Announced, month) <= c.Today {
		t.Decided = month
		t.review(c, month)
	}
}

func (t *track) Describe(c *rules.Context) rules.Parts {
	p, member := t.Standing.Parts, t.Standing.Status == rules.Member
	described := factor.Describe(c, t.Standing.Status, p.Float, func() *decimal.Decimal {
		if measured := t.measure(c, c.Now(), t.basisOn(c, c.Today)); measured.Inconsistency == "" {
			return new(t.roundUp(c, measured.Ratio))
		}
		return nil
	})
	if member && p.Liquidity.Low {
		p.landed(c, liquidityFactor)
		described.Flags = append(described.Flags, liquidityFactor.Code)
	}
	if member && p.Limited {
		c.Note(transitionLimit, rules.Applied, "the float is still catching up with the 2022 transition")
		described.Flags = append(described.Flags, transitionLimit.Code)
	}
	return described
}
