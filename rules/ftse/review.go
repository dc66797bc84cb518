package ftse

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/countries"
	"github.com/floatbook/floatbook/rules/ftse/internal/ranking"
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

	// ftse-geis only.
	profile   events.SecurityChanged
	class     countries.Class
	ranking   *ranking.Ranking // nil unless the region is declared complete
	postponed []step           // the previous review's, which this one replaces
}

func (t *track) review(c *rules.Context, month calendar.Month) {
	c.ForReview(month)
	c.Title("%s review", month)
	r := review{series: t.series, c: c, days: t.timetable(c, month)}
	r.standing, r.atCutOff = t.On(c, r.days.effectiveOn), facts.At(r.days.cutOff)
	if r.standing.Status == rules.Delisted {
		return
	}
	c.Note(rules.Timetable, rules.Measured, "cut-off %s, entry cut-off %s, lock-down %s, effective %s",
		r.days.cutOff, r.days.entryCutOff, r.days.lockDown, r.days.effectiveOn)
	if t.name == geis {
		r.profile = c.Security.Profile(r.atCutOff)
		r.class = countries.Of(c.Market, r.profile.Country, r.days.marketView())
		r.postponed, t.Postponed, t.Rank = t.Postponed, nil, 0
		if r.ranking = t.ranked(c, r.class.Region, r.days); r.ranking != nil {
			t.Rank = r.ranking.Places[c.Security.ID].Rank
		}
		if t.switching() {
			return
		}
	}
	move := r.decide()
	if move == nil {
		return
	}
	s := step{Move: move, Timing: c.AfterNotice().AtReview(month, t.effective.At(c)), Review: month, Causes: r.causes}
	if t.Deletes(c, s) || (!r.warnedLate() && !t.watchedLate(c, r.days.effectiveOn) && !c.IsFrozen(month)) {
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

func (r *review) because(records ...events.Seq) { r.causes = append(r.causes, records...) }

// testedLimit is the FOL against which headroom is tested: known at the cut-off, effective by the review (UK C.ii).
func (r *review) testedLimit() limit {
	return r.limit(r.c.Quiet(), facts.AsOf{Known: r.days.cutOff, Effective: r.days.effectiveOn})
}

// targetLimit is the FOL to which the review may move: known at lock-down, effective by the review (UK B).
func (r *review) targetLimit() limit { return r.limit(r.c, facts.InEffect(r.days.effectiveOn)) }
