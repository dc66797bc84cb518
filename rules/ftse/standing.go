package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

type (
	standing = rules.Standing[parts]
	step     = rules.Step[parts]
)

// parts are the figures in force behind a weight, and the history that the headroom rules need.
type parts struct {
	Float, FOL, Adjustment decimal.Decimal
	// FloatView is the facts from which Float was measured.
	FloatView facts.AsOf
	// Remeasured is the facts from which a corporate action last set Float. A review with an earlier cut-off must not undo that.
	Remeasured facts.AsOf
	// Offered is the last offering that was added to Float.
	Offered offered
	// Factor is the inclusion factor, or nil for a market that is fully included.
	Factor *decimal.Decimal
	// Segment is empty until a registration, a fast entry or a regional review gives one.
	Segment events.Segment
	// BarredUntil is the first cut-off at which a security that a screen deleted can return.
	BarredUntil calendar.Day

	LastCut calendar.Day
	// TrancheSinceCut lifts the wait for a reversal (UK C.xiv).
	TrancheSinceCut bool
	// HalfWayTo is the FOL whose first tranche has been applied, or 0 (UK C.ix).
	HalfWayTo decimal.Decimal
	// ZeroCutBefore is the review that followed the discovery of the last zero headroom.
	ZeroCutBefore      calendar.Month
	DeletedForHeadroom calendar.Day
	// Cap holds down an FOL that was announced before a decrease took effect.
	Cap folCap
}

func (p parts) Weight() decimal.Decimal {
	if p.Factor == nil {
		return p.investable()
	}
	return p.investable().Mul(*p.Factor)
}

// SelfContained implements [rules.SelfContained].
func (parts) SelfContained() {}

// investable is the weight before any inclusion factor, to which the headroom rules apply.
func (p parts) investable() decimal.Decimal {
	weight := decimal.Min(p.Float, p.FOL)
	if p.Adjustment.IsZero() {
		return weight
	}
	return decimal.Max(weight.Sub(p.Adjustment), decimal.Zero)
}

// remeasuredAfter reports whether a corporate action that is later than a view set the float in force.
func (p *parts) remeasuredAfter(v facts.AsOf) bool {
	return p.Remeasured.Known > v.Known || p.Remeasured.Effective > v.Effective
}

func (p *parts) cut(points decimal.Decimal, day calendar.Day) {
	p.Adjustment = p.Adjustment.Add(points)
	p.LastCut, p.TrancheSinceCut = day, false
}

// deleteIfTooLow is the last step of every move of a member. It traces the new weight, and deletes a member
// left at 0, or an adjusted one left at the floor or less (UK C.vii). The floor is 0 except after a cut or
// a lower FOL. It returns the move's rules, with that of the deletion if there is one.
func deleteIfTooLow(c *rules.Context, s *standing, day calendar.Day, floor decimal.Decimal, by ...rules.Rule) []rules.Rule {
	p := &s.Parts
	weight := p.investable()
	// With a float or an FOL of 0 the adjustment takes nothing away, and showing it would suggest that it did.
	if len(by) > 0 && c.Explaining() && decimal.Min(p.Float, p.FOL).IsPositive() {
		c.NoteWeight(by[len(by)-1], "%s", p.arithmetic())
	}
	if weight.IsPositive() && (p.Adjustment.IsZero() || weight.GreaterThan(floor)) {
		return by
	}
	if p.FOL.IsZero() {
		c.Note(headroomDeletion, rules.Applied, "the FOL is 0%%, which leaves no weight, so the security is deleted")
	} else {
		c.Note(headroomDeletion, rules.Applied, "a weight of %s is not above %s, so the security is deleted", rules.Percent(weight), rules.Percent(floor))
	}
	s.Status, p.DeletedForHeadroom = rules.Deleted, day
	return append(by, headroomDeletion)
}

func (p parts) arithmetic() string {
	text := "float " + rules.Percent(p.Float).String()
	if p.FOL.LessThan(noLimit) {
		text = "min(" + text + ", FOL " + rules.Percent(p.FOL).String() + ")"
	}
	if !p.Adjustment.IsZero() {
		text += " − adjustment " + rules.Percent(p.Adjustment).String()
	}
	if p.Factor != nil {
		if !p.Adjustment.IsZero() {
			text = "(" + text + ")"
		}
		text += " × inclusion factor " + rules.Percent(*p.Factor).String()
	}
	return "weight = " + text + " = " + rules.Percent(p.Weight()).String()
}
