package actions

import (
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// Reconsider makes today's review start from the index shares that the security would have had without some retracted events.
// The two functions run its history again, with those events and without them. It reports whether there was anything to
// put right. If so, it is to be called again at the next review, because a freeze or a warning may yet stop this one.
func (t *Track) Reconsider(c *rules.Context, review rules.Review, with, without func() rules.Rerun, causes []events.Seq) bool {
	t.Restoring = false
	cutOff, then := t.reviewView(c.Quiet(), review).Effective, t.On(c, review.Effective)
	// With no buffer, a review counts afresh whatever it starts from, unless a later count is in force.
	buffered := t.rules.buffer != nil && t.rules.buffer.At(c).IsPositive()
	if then.Status != rules.Member || (!buffered && then.Parts.Counted <= cutOff) {
		return false
	}
	restored, followed := countIn(without(), review)
	if !followed || restored.equals(then.Parts) {
		return false
	}
	// A rerun lacks some of what the track met, such as its region's rankings. Only what the events themselves changed may be undone.
	if control, _ := countIn(with(), review); control.equals(restored) {
		return false
	}
	// Later actions may still be amended, so the count takes those from the one in force as it lands.
	settled := slices.DeleteFunc(slices.Clone(restored.Since), func(a adjustment) bool { return a.Effective > max(cutOff, then.Parts.Stated) })
	m := recount{By: rules.Retraction, Count: restored.with(settled), Replaces: then.Parts.Counted}
	total := m.onto(then.Parts).Total
	if total.Cmp(then.Parts.Total) == 0 && then.Parts.Counted <= max(cutOff, restored.Counted) {
		return false
	}
	t.Restoring = true
	if _, stops := stopsShares(c.Quiet(), review.Month, review.Effective); !stops && !c.Quiet().IsFrozen(review.Month) {
		c.Note(rules.Retraction, rules.Applied, "the review starts from the index shares without the retracted event: %s, in place of %s", total, then.Parts.Total)
		c.Cite(causes...)
		t.Schedule(c, step{Move: m, Timing: c.WithReview(review), Review: review.Month, Causes: causes})
	}
	return true
}

// countIn returns the count from which a review starts in a rerun, if that has the security.
func countIn(rerun rules.Rerun, review rules.Review) (count, bool) {
	t, followed := rerun.Schedule.(*Track)
	if !followed {
		return count{}, false
	}
	s := t.On(rerun.Context, review.Effective)
	return s.Parts, s.Status == rules.Member
}

func (n count) equals(other count) bool {
	return n.Total.Cmp(other.Total) == 0 && n.Counted == other.Counted
}

func restores(s step) bool {
	m, recounts := s.Move.(recount)
	return recounts && s.Review != 0 && m.By == rules.Retraction
}
