package actions

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// AwaitReview has the next review count the shares again, after another security's fact has changed them.
func (t *Track) AwaitReview(c *rules.Context) { t.awaitReview(c) }

// awaitReview makes the track take part in the first review that is not yet announced.
func (t *Track) awaitReview(c *rules.Context) {
	if t.ReviewFrom != 0 || !c.Registered(facts.Everything) {
		return
	}
	for t.ReviewFrom = c.Today; ; {
		review := t.nextReview(c)
		if review.Announced >= c.Today {
			return
		}
		t.ReviewFrom = max(review.Effective, t.ReviewFrom) + 1
	}
}

// nextReview returns the review that the track waits for. If there is none, it is announced on Forever.
func (t *Track) nextReview(c *rules.Context) rules.Review {
	if t.ReviewFrom != 0 {
		if review := c.Methodology.Timetable(c.Quiet(), t.ReviewFrom); review.Effective >= t.ReviewFrom {
			return review
		}
	}
	return rules.Review{Announced: calendar.Forever}
}

// review lets the count at the cut-off replace the index shares, unless the buffer holds them.
func (t *Track) review(c *rules.Context, review rules.Review) {
	running := c.RulesOf
	defer func() { c.RulesOf = running }()
	c.ForReview(review.Month)
	c.Title("index shares at the %s review", review.Month)
	t.ReviewFrom = max(review.Effective, t.ReviewFrom) + 1
	t.Postponed = nil
	landing := c.WithReview(review).Day(c.Quiet())
	atCutOff, then := t.reviewView(c, review), t.On(c, landing)
	if then.Status == rules.Delisted || !c.Registered(facts.Everything) {
		t.ReviewFrom = 0
		return
	}
	if !c.Registered(atCutOff) {
		return
	}
	m := measure(c, t.rules.sharesUpdate, atCutOff)
	m.Replaces = then.Parts.Counted
	recounted := m.onto(then.Parts)
	inForce, measured := then.Parts.Total, recounted.Total
	switch {
	case m.Count.Total.Sign() <= 0:
		c.Note(t.rules.sharesUpdate, rules.NotTested, "no shares are outstanding at the cut-off, so the index shares stay")
		return
	case then.Parts.outdates(c.Security, atCutOff):
		c.Note(t.rules.sharesUpdate, rules.NoChange, "the index shares were counted after the cut-off")
		return
	case then.Parts.Decided && t.On(c, landing-1).Parts.Stated != then.Parts.Stated:
		c.Note(t.rules.sharesUpdate, rules.NoChange, "the committee has set the index shares for the review's own day")
		return
	case then.Status == rules.Member && measured.Cmp(inForce) == 0:
		c.Note(t.rules.sharesUpdate, rules.NoChange, "the index shares are still %s", inForce)
	case t.buffered(c, review, then.Parts.upTo(c.Today), recounted.upTo(c.Today)) || c.IsFrozen(review.Month) || (measured.Above(inForce) && barsNewShares(c)):
		return
	default:
		if _, stops := stopsShares(c, review.Month, review.Effective); stops {
			return
		}
		causes := countCauses(c, atCutOff)
		c.Note(t.rules.sharesUpdate, rules.Applied, "the index shares go from %s to %s, as counted at the cut-off of %s", inForce, measured, review.CutOff)
		c.Cite(causes...)
		t.Schedule(c, step{Move: m, Timing: c.WithReview(review), Review: review.Month, Causes: causes})
	}
	if !t.Restoring && !c.Security.CountsChangeAfter(atCutOff) && !reclassifiesAfter(c, atCutOff) {
		t.ReviewFrom = 0
	}
}

// reclassifiesAfter reports whether a classification, which can make treasury shares count, begins or lapses after a view.
func reclassifiesAfter(c *rules.Context, v facts.AsOf) bool {
	for d := range facts.All[*events.DecisionMade](c.Security.Other, facts.Everything) {
		if d.Data.Action == events.Classify && (!v.Counts(d.Stamp) || d.Data.Until >= v.Effective) {
			return true
		}
	}
	return false
}

// buffered reports whether a difference is too small to follow. Only a member's can be.
func (t *Track) buffered(c *rules.Context, review rules.Review, inForce, measured exact.Fraction) bool {
	status, _ := weightOf(c).InForce()
	if t.rules.buffer == nil || status != rules.Member || slices.Contains(t.rules.unbufferedMonths.At(c), review.Month.Name()) {
		return false
	}
	buffer := t.rules.buffer.At(c)
	if buffer.IsZero() || exact.Max(inForce, measured).Sub(exact.Min(inForce, measured)).Above(inForce.Mul(exact.Of(buffer))) {
		return false
	}
	c.Note(t.rules.sharesBuffer, rules.NoChange, "the %s shares at the cut-off are within %s of the %s in force", measured, rules.Percent(buffer), inForce)
	return true
}

// countCauses lists the records behind the count in a view: the latest total, what has moved it since, and the treasury's lines.
func countCauses(c *rules.Context, v facts.AsOf) []events.Seq {
	const most = 100 // keeps a notice small after years of daily buy-backs
	total, _ := facts.Latest[*events.SharesChanged](c.Security.Shares, v)
	var causes []events.Seq
	for _, m := range c.Security.Movements {
		if m.Effective > total.Effective && v.Counts(m.Stamp) {
			causes = append(causes, m.Seq)
		}
	}
	if _, netOfTreasury := c.Methodology.(Counter); netOfTreasury && c.Security.HasTreasury() {
		for _, line := range c.Security.Register(v).Lines {
			if line.Category == events.Treasury {
				causes = append(causes, line.Seq)
			}
			if line.Classified.Seq != 0 && (line.Category == events.Treasury) != (line.StatedAs == events.Treasury) {
				causes = append(causes, line.Classified.Seq)
			}
		}
	}
	return append(causes[max(0, len(causes)-most):], total.Seq)
}

func (t *Track) learnDecision(c *rules.Context, f facts.Fact) {
	switch d, ours := c.DecisionIn(f); {
	case ours && d.Data.Action == events.Freeze:
		t.Freeze(c, rules.Frozen, d.Data.Review)
		t.awaitReview(c)
	case ours && d.Data.Action == events.Classify:
		t.awaitReview(c)
	case ours && d.Data.Action == events.Set && d.Data.IndexShares != nil:
		t.Schedule(c, rules.Triggered[count](c, d.Stamp, decided(*d.Data.IndexShares, d.Effective)))
		t.awaitReview(c)
	case ours && d.Data.Action == events.Review:
		v := facts.AsOf{Known: c.Today, Effective: max(c.Today, d.Effective)}
		if m := measure(c, rules.ExtraordinaryReview, v); m.Count.Total.Sign() > 0 {
			t.Schedule(c, rules.Triggered[count](c, d.Stamp, m, countCauses(c, v)...))
			t.awaitReview(c)
		}
	}
}
