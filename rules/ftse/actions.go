package ftse

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/actions"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

var (
	_ actions.Counter       = (*series)(nil)
	_ actions.Remeasurer    = (*track)(nil)
	_ actions.OfferFollower = (*track)(nil)
	_ actions.Heir          = (*track)(nil)
	_ actions.Warned        = (*track)(nil)
	_ actions.Supervisor    = (*geisTrack)(nil)
)

// CountShares leaves out treasury shares, as both sides of the float do.
func (s *series) CountShares(c *rules.Context, v facts.AsOf) exact.Fraction {
	return screens.Outstanding(c, v)
}

// Remeasure lets the float follow a takeover, with no buffer, from the facts of its own day (GEIS 9.1, 9.6).
func (t *track) Remeasure(c *rules.Context, by rules.Rule, cause facts.Stamp) {
	day := c.AfterNotice().NotBefore(cause.Effective).Day(c.Quiet())
	if i := slices.IndexFunc(t.Steps, func(s step) bool { return s.Trigger == cause.Seq }); i >= 0 {
		day = t.Steps[i].Day
	}
	// The float lands as a day begins, and so has nothing that is reported on that day.
	own := facts.AsOf{Known: min(max(cause.Known, cause.Effective), day-1), Effective: cause.Effective}
	// A takeover that is reported late must not take the float back to before a later measurement.
	eve := t.beforeTakeover(c, cause, day)
	v := latestOf(own, latestOf(eve.FloatView, eve.Remeasured))
	if t.StatusOn(c, day-1) == rules.Member {
		if float, consistent := t.float(c, v); consistent {
			t.Put(c, by, rules.Triggered[parts](c, cause, update{Float: &float, FloatView: v, FloatBy: by}, c.FloatCauses(eve.FloatView, v)...))
			return
		}
	}
	t.Cancel(c, by, cause.Seq, 0)
}

// beforeTakeover returns the parts that a takeover's float replaces: those of the eve of the day on which it lands,
// after any takeover that lands before it on that day.
func (t *track) beforeTakeover(c *rules.Context, cause facts.Stamp, day calendar.Day) parts {
	s := t.On(c, day-1)
	for i := 0; i < len(t.Steps) && t.Steps[i].Trigger != cause.Seq; i++ {
		at := &t.Steps[i]
		if _, measures := at.Move.(update); measures && at.Day == day && at.Review == 0 {
			at.Move.Apply(c.Quiet(), &s, at)
		}
	}
	return s.Parts
}

// withoutComingActions returns the plan without the floats of offerings and takeovers whose own day is still to come.
// A review must not rest on those, for they may yet fall away, and need not have been reported so early.
func (t *track) withoutComingActions(c *rules.Context) *rules.Plan[parts] {
	coming := func(s step) bool {
		switch m := s.Move.(type) {
		case offered:
			return m.Effective > c.Today
		case update:
			return s.Review == 0 && m.Float != nil && m.FloatBy != rules.ExtraordinaryReview && m.FloatView.Effective > c.Today
		}
		return false
	}
	if !slices.ContainsFunc(t.Steps, coming) {
		return &t.Plan
	}
	return &rules.Plan[parts]{Standing: t.Standing, Steps: slices.DeleteFunc(slices.Clone(t.Steps), coming)}
}

func latestOf(a, b facts.AsOf) facts.AsOf {
	return facts.AsOf{Known: max(a.Known, b.Known), Effective: max(a.Effective, b.Effective)}
}

// WarnedLate stops a review's change of the index shares, as it does that of the weight (Float 5 b).
func (t *track) WarnedLate(c *rules.Context, month calendar.Month) (rules.Rule, bool) {
	r := review{series: t.series, c: c, days: t.timetable(c.Quiet(), month)}
	return lateWarning, r.warnedLate()
}
