package ftse

import (
	"slices"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

type warning struct {
	facts.Dated[*events.WarningIssued]
	cleared bool
}

// from reports whether a rescission or clearance that names an authority, or none, is about this warning.
func (w warning) from(authority events.Text) bool {
	return authority == "" || w.Data.Authority == "" || strings.EqualFold(string(authority), string(w.Data.Authority))
}

// standingWarning returns the record of a warning notice that stands in a view, or 0 (Float 5 a, c, d).
func (s *series) standingWarning(c *rules.Context, v facts.AsOf) events.Seq {
	var warnings []warning
	for f := range facts.All[events.Data](c.Security.Other, v) {
		switch data := f.Data.(type) {
		case *events.WarningIssued:
			warnings = append(warnings, warning{Dated: facts.Dated[*events.WarningIssued]{Stamp: f.Stamp, Data: data}})
		case *events.WarningRescinded:
			warnings = slices.DeleteFunc(warnings, func(w warning) bool { return w.from(data.Authority) })
		case *events.WarningCleared:
			for i := range warnings {
				warnings[i].cleared = warnings[i].cleared || warnings[i].from(data.Authority)
			}
		}
	}
	for _, w := range warnings {
		switch clearable := w.Effective.AddMonths(s.warningMonths.At(c)); {
		case !w.cleared:
			c.Note(warningStands, rules.Failed, "the warning of %s stands", w.Effective)
		case v.Effective <= clearable:
			c.Note(warningStands, rules.Failed, "the warning of %s is cleared, which counts only at a cut-off after %s", w.Effective, clearable)
		default:
			continue
		}
		c.Cite(w.Seq)
		return w.Seq
	}
	c.Note(warningStands, rules.Passed, "no warning stands")
	return 0
}

// stops reports whether a warning came between a review's cut-off and its effective day (Float 5 b).
func (t timetable) stops(warning facts.Stamp) bool {
	return warning.Known > t.cutOff || (warning.Effective > t.cutOff && warning.Effective < t.effectiveOn)
}

// warnedLate reports whether such a warning, even one rescinded since, stops the review's change.
func (r *review) warnedLate() bool {
	for w := range facts.All[*events.WarningIssued](r.c.Security.Other, facts.Everything) {
		if r.days.stops(w.Stamp) {
			r.c.Note(lateWarning, rules.Applied, "a warning came after the cut-off, so the review changes nothing")
			r.c.Cite(w.Seq)
			return true
		}
	}
	return false
}

// learnWarning cancels what a review has announced. Deletions and T+2 changes go ahead.
func (t *track) learnWarning(c *rules.Context, f facts.Fact) {
	t.noteWait(c, f)
	for _, s := range t.Steps {
		if s.Review != 0 {
			t.Freeze(c, lateWarning, s.Review)
		}
	}
}
