package topix

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/factor"
)

type review = factor.Review[parts]

// review runs all that is announced in a month. The moves land in this order.
func (t *track) review(c *rules.Context, month calendar.Month) {
	c.ForReview(month)
	yearEnd := t.yearEnd(c, month, c.ReviewDay(t.days.CutOff, month))
	liquidity, transition := t.reviewsLiquidity(c, month), t.beginsTransition(c, month)
	arrived, joins := t.joins(c, t.Standing.Status, month)
	if yearEnd == 0 && !liquidity && !transition && !joins && c.Registered(facts.Everything) {
		return // other companies' turn
	}
	r, takesPart := factor.Begin(c, &t.Plan, t.days, month)
	if !takesPart {
		return
	}
	if r.Standing.Status == rules.Candidate && t.isNewcomer(c) {
		if joins {
			t.admit(c, &r, arrived.by, r.AtCutOff, arrived.Seq)
		} else {
			t.noteArrival(c)
		}
		return
	}
	if yearEnd != 0 {
		t.reviewFloat(c, &r, yearEnd)
	}
	if liquidity {
		t.reviewLiquidity(c, &r)
	}
	if transition {
		t.beginTransition(c, &r)
	}
}

// reviewFloat is the periodic review (FFW (2)).
func (t *track) reviewFloat(c *rules.Context, r *review, yearEnd calendar.Day) {
	v := t.annualView(c, r.CutOff, yearEnd)
	if !c.Registered(v) {
		c.Note(periodicReview, rules.NoChange, "the fiscal year ended on %s, before the security was registered", yearEnd)
		return
	}
	c.Note(periodicReview, rules.Measured, "the fiscal year ended on %s; the facts are those effective by %s and known by %s", yearEnd, v.Effective, v.Known)
	switch {
	case r.Standing.Status == rules.Member:
		if !r.Standing.Parts.outdates(c, v) {
			t.updateFloat(c, r, v)
		}
	case r.Standing.Status == rules.Candidate && !t.addCandidates.At(c):
		c.Note(addition, rules.NoChange, "only a committee's review adds a candidate")
	default:
		t.admit(c, r, addition, v)
	}
}

func (t *track) updateFloat(c *rules.Context, r *review, v facts.AsOf) {
	p, b := r.Standing.Parts, t.basisOn(c, r.Effective)
	if t.beginsTransition(c, r.Month) {
		b = p.Basis // the stages make the change of basis, for these companies as for all others
	}
	measured := t.measure(c, v, b)
	if !factor.Usable(c, measured) {
		return
	}
	move := update{By: periodicReview, Measured: measurement{Float: t.roundUp(c, measured.Ratio), View: v, Basis: b}}
	if move.Measured.Float.Equal(p.Float) && !p.Limited {
		c.Note(periodicReview, rules.NoChange, "the float stays at %s", p.Float)
		return
	}
	if b == currentBasis {
		move.LimitAny = t.limitEveryFall.At(c)
		if (p.Limited || move.LimitAny) && !c.Waived(limitWaiver, r.AtCutOff) {
			move.Limit = new(t.limit.At(c))
		}
	}
	r.Announce(move, c.FloatCauses(p.FloatView, v)...)
}

// admit adds a security that is not a member.
func (t *track) admit(c *rules.Context, r *review, by rules.Rule, v facts.AsOf, causes ...events.Seq) {
	if c.IsZeroed(facts.InEffect(r.Effective)) {
		return
	}
	b := t.basisOn(c, r.Effective)
	measured := t.measure(c, v, b)
	if !factor.Usable(c, measured) {
		return
	}
	move := entry{By: by, Measured: measurement{Float: t.roundUp(c, measured.Ratio), View: v, Basis: b}}
	if r.Standing.Status == rules.Candidate {
		move.Liquidity = t.newcomersLiquidity(c, r.AtCutOff)
	}
	r.Announce(move, append(c.FloatCauses(facts.AsOf{}, v), causes...)...)
}

// reviewAtOnce is the extraordinary review (FFW (3)). It also brings in a security that is out,
// but for a new listing, which keeps to its own day.
func (t *track) reviewAtOnce(c *rules.Context, d rules.Decision) {
	v, registered := factor.AtHand(c, d.Stamp)
	if !registered {
		return
	}
	lands := c.AfterNotice().NotBefore(d.Effective).Day(c.Quiet())
	s, b := t.On(c, lands), t.basisOn(c, lands)
	if s.Status == rules.Candidate && c.Security.IPO() != nil {
		c.Note(extraordinaryReview, rules.NoChange, "the new listing has not joined by %s, so it has no float to review", lands)
		return
	}
	measured := t.measure(c, v, b)
	if !factor.Usable(c, measured) {
		return
	}
	float := measurement{Float: t.roundExactly(c, measured.Ratio), View: v, Basis: b, SetBy: d.Seq}
	c.Note(extraordinaryReview, rules.Measured, "%s rounded half up is %s: %s", rules.ExactPercent(measured.Ratio), float.Float, d.Data.Reason)
	var move rules.Move[parts]
	switch s.Status {
	case rules.Candidate:
		move = entry{extraordinaryReview, float, t.newcomersLiquidity(c, v)}
	case rules.Deleted:
		move = entry{By: extraordinaryReview, Measured: float}
	default:
		move = update{By: extraordinaryReview, Measured: float}
	}
	t.Schedule(c, rules.Triggered(c, d.Stamp, move, c.FloatCauses(s.Parts.FloatView, v)...))
}
