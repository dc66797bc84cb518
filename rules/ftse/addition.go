package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// An addition makes a security a member, at a review or by fast entry.
type addition struct {
	By         rules.Rule
	Float, FOL decimal.Decimal
	FloatView  facts.AsOf
	Factor     *decimal.Decimal
	Segment    events.Segment
	// ReturnAt is the weight of a security that comes back from a deletion for headroom (UK C.xvi).
	ReturnAt *decimal.Decimal
}

func isAddition(s step) bool {
	_, adds := s.Move.(addition)
	return adds
}

func (r *review) reviewCandidate() rules.Move[parts] {
	c := r.c
	atEntry := facts.At(r.days.entryCutOff)
	if !c.Registered(atEntry) {
		c.Note(rules.Registration, rules.NoChange, "the registration does not count at the entry cut-off")
		return nil
	}
	if !r.own.considers() || r.banned() || c.IsZeroed(facts.InEffect(r.days.effectiveOn)) || r.standingWarning(c, r.atCutOff) != 0 {
		return nil
	}
	float, consistent := r.float(c, r.atCutOff)
	target := r.targetLimit()
	if !consistent || !r.meetsMinimum(float, target.fol) || !r.openToForeigners(c, target) {
		return nil
	}
	test := r.testHeadroom(c, r.testedLimit(), atEntry)
	if test.needed && !test.run {
		c.Note(entryHeadroom, rules.Failed, "the addition waits for a foreign holding to test")
		return nil
	}
	if !r.hasRoomToEnter(c, test) {
		return nil
	}
	weight := decimal.Min(float, target.fol)
	move := addition{By: r.additionRule, Float: float, FloatView: r.atCutOff, FOL: target.fol}
	if weight.IsPositive() && !r.own.admit(&move, weight) {
		return nil
	}
	if !c.Screen(r.additionRule, weight.IsPositive(), "the lower of float and FOL is %s", rules.Percent(weight)) {
		return nil
	}
	if r.standing.Parts.DeletedForHeadroom != 0 && target.applies {
		move.By, move.ReturnAt = headroomReturn, new(r.returnWeight.At(c))
	}
	r.because(c.FloatCauses(facts.AsOf{}, r.atCutOff)...)
	r.because(append(test.causes, target.seq)...)
	return move
}

func (r *review) noteNoAdditions() {
	r.c.Note(r.additionRule, rules.NoChange, "this review adds only new issues, and securities that have just become eligible")
}

// banned implements UK C.xv.
func (r *review) banned() bool {
	deleted := r.standing.Parts.DeletedForHeadroom
	if deleted == 0 {
		return false
	}
	until := deleted.AddMonths(r.banMonths.At(r.c))
	return !r.c.Screen(headroomBan, r.days.cutOff >= until, "deleted for headroom on %s, it needs a cut-off on or after %s", deleted, until)
}

// openToForeigners implements UK C.xiii.
func (s *series) openToForeigners(c *rules.Context, l limit) bool {
	return l.individual == nil || c.Screen(individualLimit, l.individual.GreaterThan(s.individualLimit.At(c)),
		"one foreign investor may hold %s, and that must be above %s", rules.Percent(l.individual.Decimal), rules.Percent(s.individualLimit.At(c)))
}

// hasRoomToEnter implements UK C.i.
func (s *series) hasRoomToEnter(c *rules.Context, t headroomResult) bool {
	needed := s.headroomToAdd.At(c)
	return !t.run || c.Screen(entryHeadroom, !t.below(needed), "headroom is %s, and an addition needs %s", rules.ExactPercent(t.headroom), rules.Percent(needed))
}

// firstTradingDay returns the day on which an IPO first trades.
func firstTradingDay(c *rules.Context) calendar.Day {
	return c.Calendar.OnOrAfter(c.Security.Listed.Effective)
}

// Barred implements [rules.Screened]. The float, the headroom and the trading record are not tested again, for they are measured at a cut-off.
func (addition) Barred(c *rules.Context, at *step) (rules.Rule, bool) {
	s, v := seriesOf(c), facts.InEffect(at.Day)
	switch {
	case s.standingWarning(c, v) != 0:
		return warningStands, true
	case !s.openToForeigners(c, s.limit(c.Quiet(), v)):
		return individualLimit, true
	default:
		return s.own.bars(c, at)
	}
}

func (m addition) Apply(c *rules.Context, s *standing, at *step) []rules.Rule {
	p := parts{Float: m.Float, FloatView: m.FloatView, FOL: s.Parts.Cap.limit(m.FOL, at.Number), Factor: m.Factor, Segment: m.Segment}
	if s.Status == rules.Member || !p.Weight().IsPositive() {
		return nil
	}
	if m.ReturnAt != nil {
		p.Adjustment = decimal.Max(p.investable().Sub(*m.ReturnAt), decimal.Zero)
	}
	*s = standing{Status: rules.Member, Parts: p}
	return deleteIfTooLow(c, s, at.Day, decimal.Zero, m.By)
}
