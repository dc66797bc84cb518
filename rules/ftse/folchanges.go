package ftse

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// This file holds every way in which the FOL in force changes (UK B, C.ix, C.x):
//
//   - A decrease applies in full after T+2, or with the review if that day is in a review week.
//   - A decrease also caps a higher FOL that has been announced and is not yet in force.
//   - An increase waits for a review. It applies in full, or in two halves if the member has a headroom adjustment.

// A folDecrease lowers the FOL between reviews. It does nothing to an FOL that is no higher on its day.
type folDecrease struct {
	FOL, Floor decimal.Decimal
	// Dated is the day from which the limit itself is effective.
	Dated calendar.Day
	// Announced is the number of the scheduled step whose FOL it caps, or 0.
	Announced int
}

// learnLimit decides what a new FOL does between reviews.
func (t *track) learnLimit(c *rules.Context, f facts.Fact) {
	v := facts.InEffect(max(c.Today, f.Effective, t.OpeningDay()))
	stated, _ := c.Security.Limit(v)
	if stated.Seq != f.Seq {
		c.Note(foreignLimit, rules.NoChange, "a limit with a later effective day, %s, stands", stated.Effective)
		if ownDay, _ := c.Security.Limit(facts.InEffect(f.Effective)); ownDay.Seq == f.Seq {
			t.withdrawReplacedDecreases(c, f.Effective, t.limitOf(c.Quiet(), ownDay, v).fol)
		}
		return
	}
	fol := t.limitOf(c, stated, v).fol
	decrease := folDecrease{FOL: fol, Floor: t.floor.At(c), Dated: f.Effective, Announced: t.announcedFOLStep()}
	t.withdrawReplacedDecreases(c, f.Effective, fol)

	member, inForce := t.Standing.Status == rules.Member, t.Standing.Parts.FOL
	if member && fol.GreaterThan(inForce) {
		c.Note(limitIncrease, rules.NoChange, "%s is above the %s in force; an increase waits for a review, the %s one at the earliest",
			rules.Percent(fol), rules.Percent(inForce), firstReview(c, t.lockDown, c.Today))
	}
	lowersToday := member && fol.LessThan(inForce)
	// An announced step, a review that is still to come, an opening weight or the undoing of a retracted event may set a higher FOL.
	mayLowerLater := decrease.Announced != 0 || f.Effective > c.Today || t.OpeningDay() != 0 || t.RestorationDay() != 0
	if fol.LessThan(noLimit) && (lowersToday || mayLowerLater) {
		c.Note(limitDecrease, rules.Applied, "the FOL is capped at %s", rules.Percent(fol))
		t.Schedule(c, rules.Triggered[parts](c, f.Stamp, decrease))
	}
}

// withdrawReplacedDecreases withdraws those that gave the same day another FOL. One with the same FOL stays, so that a repeat does not delay it.
func (t *track) withdrawReplacedDecreases(c *rules.Context, dated calendar.Day, fol decimal.Decimal) {
	replaced := func(s step) bool {
		earlier, isDecrease := s.Move.(folDecrease)
		return isDecrease && earlier.Dated == dated && !earlier.FOL.Equal(fol)
	}
	if slices.ContainsFunc(t.From(dated), replaced) {
		t.Withdraw(c, rules.Superseded, replaced)
	}
}

// Lands moves a day in a review week to the review's effective day (UK C.x).
func (folDecrease) Lands(c *rules.Context, timing rules.Timing) calendar.Day {
	day := timing.Day(c)
	if effective, inWeek := seriesOf(c).reviewWeekOf(c, day); inWeek {
		c.Note(reviewWeek, rules.Applied, "%s is in a review week, so the change moves to the review's effective day, %s", day, effective)
		return effective
	}
	return day
}

func (m folDecrease) Apply(c *rules.Context, s *standing, at *step) []rules.Rule {
	p := &s.Parts
	// A decrease that was dated far ahead names an old step, and must not displace the cap on a newer one.
	if m.Announced != 0 && m.Announced >= p.Cap.Step {
		p.Cap = folCap{FOL: p.Cap.limit(m.FOL, m.Announced), Step: m.Announced}
	}
	if s.Status != rules.Member || !m.FOL.LessThan(p.FOL) {
		return nil
	}
	p.lowerFOL(m.FOL)
	return deleteIfTooLow(c, s, at.Day, p.floorAfterLowerFOL(m.Floor), limitDecrease)
}

// floorAfterLowerFOL returns the floor of UK C.vii if the new FOL lowers the weight. One that does not bind deletes nothing.
func (p *parts) floorAfterLowerFOL(floor decimal.Decimal) decimal.Decimal {
	if p.FOL.LessThan(p.Float) {
		return floor
	}
	return decimal.Zero
}

// lowerFOL also ends an increase that is half applied.
func (p *parts) lowerFOL(fol decimal.Decimal) { p.FOL, p.HalfWayTo = fol, decimal.Zero }

// A folCap is the highest FOL that one announced step may set. A decrease leaves it behind when it takes
// effect. The announced step is not rewritten, because the decrease can be retracted until then.
type folCap struct {
	FOL  decimal.Decimal
	Step int
}

// limit returns the FOL that a step may set. A step that is not yet scheduled has the number 0, and no cap.
func (f folCap) limit(fol decimal.Decimal, step int) decimal.Decimal {
	if step != 0 && step == f.Step {
		return decimal.Min(fol, f.FOL)
	}
	return fol
}

// announce schedules a step that was decided with the FOL of a day. A scheduled decrease that is dated after that day caps it.
func (t *track) announce(c *rules.Context, s step, folDay calendar.Day) {
	t.Schedule(c, s)
	for i := range t.Steps {
		if pending, isDecrease := t.Steps[i].Move.(folDecrease); isDecrease && pending.Dated > folDay {
			pending.Announced = t.announcedFOLStep()
			t.Steps[i].Move = pending
			t.Replan()
		}
	}
}

// announcedFOLStep returns the number of the last scheduled addition or update that sets an FOL, or 0.
func (t *track) announcedFOLStep() int {
	first := t.SearchFrom(func(m rules.Move[parts]) bool {
		_, isDecrease := m.(folDecrease)
		return !isDecrease
	})
	for _, s := range slices.Backward(t.Steps[first:]) {
		if move, updates := s.Move.(update); isAddition(s) || (updates && move.FOL != nil) {
			return s.Number
		}
	}
	return 0
}

// withFOLAtMost caps the FOL of a move that is to be announced again.
func withFOLAtMost(move rules.Move[parts], fol decimal.Decimal) rules.Move[parts] {
	switch m := move.(type) {
	case addition:
		m.FOL = decimal.Min(m.FOL, fol)
		return m
	case update:
		if m.FOL != nil {
			m.FOL = new(decimal.Min(*m.FOL, fol))
		}
		return m
	}
	return move
}

// correctFOL lowers the FOL at a review. That is needed after a retraction, or when a company-wide limit falls on more shares.
func (r *review) correctFOL(move *update, target decimal.Decimal) {
	if inForce := r.standing.Parts.FOL; target.LessThan(inForce) {
		move.FOL, move.FOLBy = &target, limitDecrease
		r.c.Note(limitDecrease, rules.Applied, "the FOL in force, %s, is put right to %s", rules.Percent(inForce), rules.Percent(target))
	}
}

// raiseFOLInFull is the increase for a member with no headroom adjustment (UK B).
func (r *review) raiseFOLInFull(move *update, target decimal.Decimal) {
	move.FOL, move.FOLBy = &target, limitIncrease
	r.c.Note(limitIncrease, rules.Applied, "the FOL rises in full, from %s to %s", rules.Percent(r.standing.Parts.FOL), rules.Percent(target))
}

// raiseFOLByHalf is the increase for a member with one. A new target starts two new halves (UK C.ix).
func (r *review) raiseFOLByHalf(move *update, target decimal.Decimal) {
	p := r.standing.Parts
	if p.HalfWayTo.Equal(target) {
		move.FOL, move.FOLBy = &target, limitTranche
		r.c.Note(limitTranche, rules.Applied, "the second half of the increase takes the FOL from %s to %s", rules.Percent(p.FOL), rules.Percent(target))
		return
	}
	halfWay := p.FOL.Add(target).Mul(decimal.New(5, -1))
	move.FOL, move.FOLBy, move.HalfWayTo = &halfWay, limitTranche, target
	r.c.Note(limitTranche, rules.Applied, "half of the increase to %s takes the FOL from %s to %s",
		rules.Percent(target), rules.Percent(p.FOL), rules.Percent(halfWay))
}

// applyFOL puts a review's FOL in force, within any cap on its step, and returns the rule of the change.
func (m update) applyFOL(p *parts, step int) (by rules.Rule, changed bool) {
	if m.FOL == nil {
		return by, false
	}
	switch fol := p.Cap.limit(*m.FOL, step); {
	case fol.LessThan(p.FOL):
		p.lowerFOL(fol)
		return limitDecrease, true
	case fol.GreaterThan(p.FOL):
		p.FOL, p.HalfWayTo = fol, m.HalfWayTo
		p.TrancheSinceCut = p.TrancheSinceCut || m.FOLBy == limitTranche
		return m.FOLBy, true
	}
	return by, false
}
