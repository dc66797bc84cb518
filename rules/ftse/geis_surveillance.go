package ftse

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

// watchedLate reports whether surveillance that began after the cut-off stops the review's change (GEIS 6.4.1).
func (s *series) watchedLate(c *rules.Context, effective calendar.Day) bool {
	a, watched := screens.Watched(c.Security, facts.InEffect(effective-1), false)
	if !watched || !s.lateSurveillanceStops.At(c) {
		return false
	}
	c.Note(lateSurveillance, rules.Applied, "it is in the segment %s from %s, so the review changes nothing", a.Data.Segment, a.Effective)
	c.Cite(a.Seq)
	return true
}

// learnSurveillance cancels what a review has announced (GEIS 6.4.1). Deletions go ahead.
func (t *geisTrack) learnSurveillance(c *rules.Context, f facts.Fact) {
	t.noteWait(c, f)
	for _, s := range t.Steps {
		if _, watched := screens.Watched(c.Security, facts.InEffect(s.Day-1), false); watched && s.Review != 0 && t.lateSurveillanceStops.At(c) {
			t.Freeze(c, lateSurveillance, s.Review)
		}
	}
}

// nextPostponement returns the day on which to look at the segments of GEIS 6.4.2: a review's Thursday, and daily while its change waits.
func (t *geisTrack) nextPostponement(c *rules.Context) calendar.Day {
	if t.Postponed != nil {
		return c.Today
	}
	if len(t.Steps) == 0 {
		return calendar.Forever
	}
	if _, ever := facts.Latest[*events.SurveillanceStarted](c.Security.Other, facts.Everything); ever {
		for _, s := range t.Steps {
			if s.Review != 0 && c.ReviewDay(t.postponementDay, s.Review) >= c.Today {
				return c.ReviewDay(t.postponementDay, s.Review)
			}
		}
	}
	return calendar.Forever
}

// postpone holds a review's change while the security is in a surveillance segment of GEIS 6.4.2, and announces it again at T+5 when it leaves.
func (t *geisTrack) postpone(c *rules.Context) {
	a, watched := screens.Watched(c.Security, c.Now(), true)
	if !watched {
		t.resume(c)
		return
	}
	due := func(s step) bool { return s.Review != 0 && c.Quiet().ReviewDay(t.postponementDay, s.Review) == c.Today }
	for _, s := range t.Steps {
		if due(s) {
			c.Note(postponement, rules.Applied, "it is in the segment %s, so the %s review's change waits until it leaves", a.Data.Segment, s.Review)
			c.Cite(a.Seq)
			t.Postponed = append(t.Postponed, s)
		}
	}
	t.Withdraw(c, postponement, due)
}

func (t *geisTrack) resume(c *rules.Context) {
	postponed := t.Postponed
	t.Postponed = nil
	for _, s := range postponed {
		ended, _ := facts.Latest[*events.SurveillanceEnded](c.Security.Other, c.Now())
		s.Move = withFOLAtMost(s.Move, t.limit(c.Quiet(), c.Now()).fol) // the FOL may have fallen meanwhile
		s.Timing.Told, s.Timing.Notice = c.Announced, t.longNotice.At(c)
		s.Day = 0
		s.Causes = append(slices.Clip(s.Causes), ended.Seq)
		if t.Deletes(c, s) || t.stillQualifies(c, s.Review) {
			c.Note(postponement, rules.Applied, "it has left the segment, so the %s review's change goes ahead", s.Review)
			t.announce(c, s, c.Today)
		}
	}
}

func (t *geisTrack) stillQualifies(c *rules.Context, review calendar.Month) bool {
	now := c.Now()
	listed, reported := screens.OnConnect(c.Security, now)
	return c.Registered(now) && !c.IsZeroed(now) && !c.IsFrozen(review) && t.standingWarning(c, now) == 0 && (listed || reported == 0) &&
		(t.Standing.Status == rules.Member || t.screenEntrant(c, now))
}

// StopsShares implements [actions.Supervisor].
func (t *geisTrack) StopsShares(c *rules.Context, effective calendar.Day) (rules.Rule, bool) {
	return lateSurveillance, t.Standing.Status == rules.Member && t.watchedLate(c, effective)
}

// PostponementDay implements [actions.Supervisor].
func (t *geisTrack) PostponementDay(c *rules.Context, review calendar.Month) calendar.Day {
	if _, ever := facts.Latest[*events.SurveillanceStarted](c.Security.Other, facts.Everything); !ever {
		return calendar.Forever
	}
	return c.ReviewDay(t.postponementDay, review)
}

// PostponesShares implements [actions.Supervisor].
func (t *geisTrack) PostponesShares(c *rules.Context) (by rules.Rule, notice int, postpones bool) {
	_, watched := screens.Watched(c.Security, c.Now(), true)
	return postponement, t.longNotice.At(c), watched && t.Standing.Status == rules.Member
}
