// Package factor is what the exchanges' methodologies share. Their weight is a free-float
// factor that a review sets from the register, with no foreign limit and no ladder.
package factor

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A Timetable picks a review's days from its month.
type Timetable struct {
	CutOff, Announced, Effective *rules.Parameter[calendar.Rule]
	// KnownBy, if it is set, lets a fact that is effective by the cut-off count although it became known after it.
	KnownBy *rules.Parameter[calendar.Rule]
}

// Quarter is the months from one quarterly review to the next.
const Quarter = 3

// View returns the facts that count at a review.
func (t Timetable) View(c *rules.Context, r rules.Review) facts.AsOf {
	if t.KnownBy == nil {
		return facts.At(r.CutOff)
	}
	return facts.AsOf{Known: c.ReviewDay(t.KnownBy, r.Month), Effective: r.CutOff}
}

// FirstQuarterly returns the first review of a March, June, September or December from a month on that is late enough.
func (t Timetable) FirstQuarterly(c *rules.Context, from calendar.Month, lateEnough func(rules.Review) bool) rules.Review {
	for month := from.QuarterEnd(); ; month += Quarter {
		if days := t.Days(c, month); lateEnough(days) {
			return days
		}
	}
}

// Days returns the days of one review.
func (t Timetable) Days(c *rules.Context, month calendar.Month) rules.Review {
	return rules.Review{
		Month:     month,
		CutOff:    c.ReviewDay(t.CutOff, month),
		Announced: c.ReviewDay(t.Announced, month),
		Effective: c.Calendar.OnOrAfter(c.ReviewDay(t.Effective, month)),
	}
}

// LastPast returns the latest month whose day of announcement has ended.
func (t Timetable) LastPast(c *rules.Context) calendar.Month {
	month := c.Today.Month()
	for c.ReviewDay(t.Announced, month) < c.Today {
		month++
	}
	return month - 1
}

// A Review is one review of one security, run as the day of its announcement ends.
type Review[P rules.Weighed] struct {
	rules.Review
	// Standing is that of the day on which the review lands, with what is already scheduled up to then.
	Standing rules.Standing[P]
	// AtCutOff is the facts that count at the cut-off.
	AtCutOff facts.AsOf

	c      *rules.Context
	plan   *rules.Plan[P]
	timing rules.Timing
}

// Begin starts a review, and reports whether the security takes part. It deletes a member whose registration was retracted.
func Begin[P rules.Weighed](c *rules.Context, plan *rules.Plan[P], t Timetable, month calendar.Month) (Review[P], bool) {
	c.ForReview(month)
	c.TitleReview(month)
	r := Review[P]{Review: t.Days(c, month), c: c, plan: plan, timing: c.AfterNotice().AtReview(month, t.Effective.At(c))}
	r.Standing, r.AtCutOff = plan.On(c, r.timing.Day(c.Quiet())), t.View(c, r.Review)
	if r.Standing.Status == rules.Delisted {
		return r, false
	}
	if c.Explaining() {
		c.Note(rules.Timetable, rules.Measured, "cut-off %s, announced %s, effective %s", r.CutOff, r.Announced, r.Effective)
	}
	switch {
	case !c.Registered(facts.Everything):
		c.Note(rules.Registration, rules.Failed, "the registration was retracted")
		if r.Standing.Status == rules.Member {
			r.Delete(rules.Retraction)
		}
		return r, false
	case !c.Registered(r.AtCutOff):
		c.Note(rules.Registration, rules.NoChange, "the registration does not count at the cut-off, so the security takes no part")
		return r, false
	}
	return r, true
}

// Announce schedules a move for the review's effective day, unless a committee has frozen the review.
func (r *Review[P]) Announce(move rules.Move[P], causes ...events.Seq) {
	if !r.c.IsFrozen(r.Month) {
		r.plan.Schedule(r.c, rules.Step[P]{Move: move, Timing: r.timing, Review: r.Month, Causes: causes})
	}
}

// Delete takes a member out on the review's effective day. A freeze does not stop it.
func (r *Review[P]) Delete(by rules.Rule, causes ...events.Seq) {
	r.plan.Schedule(r.c, rules.Step[P]{Move: rules.Deletion[P]{By: by}, Timing: r.timing, Review: r.Month, Causes: causes})
}
