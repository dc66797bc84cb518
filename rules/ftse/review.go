package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A review is one quarterly review of one security, run as the lock-down day ends.
type review struct {
	*series
	c    *rules.Context
	days timetable
	// standing is that of the effective day, with what is already scheduled up to then.
	standing standing
	// atCutOff is the facts that count at the cut-off.
	atCutOff facts.AsOf
	causes   []events.Seq
	own      reviewRules
}

// reviewRules are the steps of a review on which the two series differ.
type reviewRules interface {
	// considers reports whether this review looks at a non-member at all.
	considers() bool
	// hasMinimumFloat tests the float of the context's security.
	hasMinimumFloat(c *rules.Context, float, fol decimal.Decimal) bool
	// admit runs the series' own tests of a non-member, and completes its addition.
	admit(move *addition, weight decimal.Decimal) bool
	// keep runs the series' own tests of a member. It returns a deletion, or completes the update and returns nil.
	keep(move *update, weight decimal.Decimal, measured bool) rules.Move[parts]
	// deletion returns the move that deletes a member by a shared rule.
	deletion(by rules.Rule) rules.Move[parts]
	// stoppedLate reports whether a fact from after the cut-off, other than a warning, stops the review's change.
	stoppedLate() bool
}

// startReview begins the review that is due today. It returns nil if none is, or if the security is delisted.
func (t *track) startReview(c *rules.Context) *review {
	month := t.NextReview
	if c.Quiet().ReviewDay(t.lockDown, month) > c.Today {
		return nil
	}
	t.NextReview += quarter
	c.ForReview(month)
	c.TitleReview(month)
	days := t.timetable(c, month)
	// A closure or an outage can make the review land late, together with the undoing of a retracted event.
	onEffectiveDay := t.withoutComingActions(c).On(c, max(days.effectiveOn, t.RestorationDay()))
	if onEffectiveDay.Status == rules.Delisted {
		return nil
	}
	c.Note(rules.Timetable, rules.Measured, "cut-off %s, entry cut-off %s, lock-down %s, effective %s",
		days.cutOff, days.entryCutOff, days.lockDown, days.effectiveOn)
	return &review{series: t.series, c: c, days: days, standing: onEffectiveDay, atCutOff: facts.At(days.cutOff)}
}

// finishReview decides a review with the series' own rules, and announces its change. Nothing stops a deletion.
func (t *track) finishReview(r *review, own reviewRules) {
	r.own = own
	move := r.decide()
	c, month := r.c, r.days.month
	if t.RestorationDay() != 0 && (r.warnedLate() || own.stoppedLate()) {
		t.Freeze(c, lateWarning, month)
	}
	if move == nil {
		return
	}
	s := step{Move: move, Timing: c.AfterNotice().AtReview(month, t.effective.At(c)), Review: month, Causes: r.causes}
	if t.Deletes(c, s) || (!r.warnedLate() && !own.stoppedLate() && !c.IsFrozen(month)) {
		t.announce(c, s, r.days.effectiveOn)
	}
}

// decide returns the review's change for the security, or nil if there is none.
func (r *review) decide() rules.Move[parts] {
	c, member := r.c, r.standing.Status == rules.Member
	switch {
	case !c.Registered(facts.Everything):
		c.Note(rules.Registration, rules.Failed, "the registration was retracted")
		if member {
			return rules.Deletion[parts]{By: rules.Retraction}
		}
		return nil
	case !c.Registered(r.atCutOff):
		c.Note(rules.Registration, rules.NoChange, "the registration does not count at the cut-off, so the security takes no part")
		return nil
	case member:
		return r.reviewMember()
	default:
		return r.reviewCandidate()
	}
}

// meetsMinimum tests the float measured at the cut-off, unless the committee has waived the test.
func (r *review) meetsMinimum(float, fol decimal.Decimal) bool {
	return r.c.Waived(minimumWaiver, r.atCutOff) || r.own.hasMinimumFloat(r.c, float, fol)
}

// because records events as causes of the review's change.
func (r *review) because(records ...events.Seq) { r.causes = append(r.causes, records...) }

// testedLimit is the FOL against which headroom is tested: known at the cut-off, effective by the review (UK C.ii).
func (r *review) testedLimit() limit {
	return r.limit(r.c.Quiet(), facts.AsOf{Known: r.days.cutOff, Effective: r.days.effectiveOn})
}

// targetLimit is the FOL to which the review may move: known at lock-down, effective by the review (UK B).
func (r *review) targetLimit() limit { return r.limit(r.c, facts.InEffect(r.days.effectiveOn)) }
