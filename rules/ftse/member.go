package ftse

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/ranking"
)

// An update is all that a review changes for a member who stays. Its parts land as one,
// so that a lower float does not delete a member whom the same review's reversal lifts.
type update struct {
	Float     *decimal.Decimal
	FloatView facts.AsOf
	FloatBy   rules.Rule

	FOL       *decimal.Decimal
	FOLBy     rules.Rule
	HalfWayTo decimal.Decimal

	Cut, Reversal, Floor decimal.Decimal

	Factor  *decimal.Decimal
	Segment events.Segment
}

func (r *review) reviewMember() rules.Move[parts] {
	c, p := r.c, r.standing.Parts
	if warning := r.standingWarning(c, r.atCutOff); warning != 0 {
		r.because(warning)
		return r.own.deletion(warningStands)
	}
	float, consistent := r.float(c, r.atCutOff)
	target := r.targetLimit()
	if consistent && !p.remeasuredAfter(r.atCutOff) && !r.meetsMinimum(float, target.fol) {
		r.because(c.FloatCauses(p.FloatView, r.atCutOff)...)
		return r.own.deletion(r.minimumRule)
	}

	move := update{Floor: r.floor.At(c)}
	if deletion := r.own.keep(&move, decimal.Min(float, target.fol), consistent); deletion != nil {
		return deletion
	}
	if consistent {
		r.updateFloat(&move, float)
	}
	r.correctFOL(&move, target.fol)
	test := r.testHeadroom(c, r.testedLimit(), r.atCutOff)
	r.climb(&move, test, target.fol)
	if move.FOL != nil {
		r.because(target.seq)
	}
	switch {
	case move.Cut.IsPositive() || move.Reversal.IsPositive() || move.FOLBy == limitTranche:
		r.because(test.causes...)
	case move.Float == nil && move.FOL == nil && move.Factor == nil && move.Segment == "":
		return nil
	}
	return move
}

// updateFloat lets the measured float replace the one in force, unless the buffer holds it.
func (r *review) updateFloat(move *update, measured decimal.Decimal) {
	c, p := r.c, r.standing.Parts
	if measured.Equal(p.Float) {
		c.Note(floatUpdate, rules.NoChange, "the float is still %s", rules.Percent(measured))
		return
	}
	if p.remeasuredAfter(r.atCutOff) {
		c.Note(floatUpdate, rules.NoChange, "the float of %s follows a corporate action after the cut-off, and stays", rules.Percent(p.Float))
		return
	}
	buffer := r.buffer
	if p.Float.LessThanOrEqual(r.lowFloat.At(c)) {
		buffer = r.lowBuffer
	}
	by, why := floatUpdate, ""
	expired := r.expiredLockups()
	switch difference := measured.Sub(p.Float).Abs(); {
	case len(expired) > 0 && r.expiryLiftsBuffer.At(c):
		by, why = lockupExpiry, "lock-up "+strings.Join(expired, " and lock-up ")+" expired after the last cut-off"
	case slices.Contains(r.unbufferedMonths.At(c), r.days.month.Name()):
		why = "this review has no buffer"
	case difference.GreaterThan(buffer.At(c)):
		why = "it differs by more than " + points(buffer.At(c)).String()
	case c.Waived(bufferWaiver, r.atCutOff):
		why = "the buffer is waived"
	default:
		c.Note(floatBuffer, rules.NoChange, "the measured %s is inside the buffer of %s around the %s in force",
			rules.Percent(measured), points(buffer.At(c)), rules.Percent(p.Float))
		return
	}
	move.Float, move.FloatView, move.FloatBy = &measured, r.atCutOff, by
	r.because(c.FloatCauses(p.FloatView, r.atCutOff)...)
	c.Note(by, rules.Applied, "the float goes from %s to %s: %s", rules.Percent(p.Float), rules.Percent(measured), why)
	c.Cite(r.causes...)
}

// expiredLockups returns the ids of the lock-ups that have expired since the last cut-off.
func (r *review) expiredLockups() (ids []string) {
	previous := facts.At(r.c.Quiet().ReviewDay(r.cutOff, r.days.month-quarter))
	for _, lockup := range r.c.Security.ExpiredBetween(previous, r.atCutOff) {
		ids = append(ids, string(lockup.ID))
	}
	return ids
}

func (m update) Apply(c *rules.Context, s *standing, at *step) []rules.Rule {
	if s.Status != rules.Member {
		return nil
	}
	var by []rules.Rule
	p, floor := &s.Parts, decimal.Zero
	if m.Float != nil && (at.Review == 0 || !p.remeasuredAfter(m.FloatView)) {
		p.Float, p.FloatView = *m.Float, m.FloatView
		by = append(by, m.FloatBy)
		if at.Review == 0 && m.FloatBy != rules.ExtraordinaryReview {
			p.Remeasured = m.FloatView
		}
	}
	folBefore := p.FOL
	if rule, changed := m.applyFOL(p, at.Number); changed {
		by = append(by, rule)
	}
	if p.FOL.LessThan(folBefore) {
		floor = p.floorAfterLowerFOL(m.Floor)
	}
	if m.Cut.IsPositive() {
		p.cut(m.Cut, at.Day)
		floor = m.Floor
		by = append(by, headroomCut)
	}
	if m.Reversal.IsPositive() {
		p.Adjustment = decimal.Max(p.Adjustment.Sub(m.Reversal), decimal.Zero)
		by = append(by, headroomReversal)
	}
	if m.Factor != nil {
		p.Factor = partial(*m.Factor)
		by = append(by, inclusionFactor)
	}
	by = deleteIfTooLow(c, s, at.Day, floor, by...)
	if m.Segment != "" && s.Status == rules.Member {
		c.Note(ranking.SizeSegment, rules.Applied, "it is a %s cap", m.Segment)
		p.Segment = m.Segment
		by = append(by, ranking.SizeSegment)
	}
	return by
}
