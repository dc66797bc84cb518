package ftse

import (
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

// considers reports whether this review looks at a non-member at all (GEIS 7.1.1, 8.1.3).
func (r *geisReview) considers() bool {
	c := r.c
	semiAnnual := r.addsAt(c, r.days.month)
	newIssue := c.Security.IPO() != nil && r.standing.Status == rules.Candidate
	if newIssue && (!r.seasoned(c, r.days) || !r.disclosed(c, r.days)) {
		return false
	}
	if semiAnnual {
		return true
	}
	previous := r.timetable(c.Quiet(), r.days.month-quarter)
	if (newIssue && r.isDue(previous)) || r.reopened(previous) {
		return true
	}
	r.noteNoAdditions()
	if c.Explaining() { // Stock Connect is the one screen that is run every quarter
		screens.Connected(c, r.profile.SecurityType, r.screens.ConnectCutOff(c, r.days.month), r.days.effectiveOn)
	}
	return false
}

// isDue reports whether an IPO that is ready has its chance at this quarterly review: as the
// first at which it is seasoned, or as the second if its shareholders were not known at the first.
func (r *geisReview) isDue(previous timetable) bool {
	c := r.c.Quiet()
	return !r.seasoned(c, previous) || (!r.disclosed(c, previous) && !r.seasoned(c, r.timetable(c, previous.month-quarter)))
}

// seasoned tests an IPO's trading record and, after a US de-SPAC, that its longest lock-up has expired (GEIS 8.1.3 B, C).
func (s *series) seasoned(c *rules.Context, days timetable) bool {
	complete := firstTradingDay(c).AddMonths(s.recordMonths.At(c))
	if !c.Screen(tradingRecord, complete <= days.entryCutOff, "the trading record is complete on %s", complete) {
		return false
	}
	v := facts.At(days.cutOff)
	if c.Security.IPO().Kind != events.DeSPAC || c.Security.Profile(v).Country != "US" {
		return true
	}
	for _, lockup := range c.Security.LockupsIn(v) {
		if !lockup.Expired {
			c.Note(spacLockup, rules.Failed, "the lock-up %s has not expired by the cut-off", lockup.ID)
			c.Cite(lockup.Seq)
			return false
		}
	}
	return c.Screen(spacLockup, true, "no lock-up runs past the cut-off")
}

// disclosed tests that a direct or best-effort listing has had its shareholders reported since (GEIS 8.1.3 G).
func (s *series) disclosed(c *rules.Context, days timetable) bool {
	if kind := c.Security.IPO().Kind; kind != events.Direct && kind != events.BestEffort {
		return true
	}
	listed := c.Security.Listed
	for f := range facts.All[events.Data](c.Security.Holdings, facts.At(days.entryCutOff)) {
		if f.Seq != listed.Seq && min(f.Known, f.Effective) >= listed.Effective {
			c.Note(ipoDisclosure, rules.Passed, "its shareholders were reported on %s, after the listing", f.Known)
			c.Cite(f.Seq)
			return true
		}
	}
	return c.Screen(ipoDisclosure, false, "no register, holding or float from after the listing counts at the entry cut-off")
}

// reopened reports whether something that kept the security out of the previous review has ended since.
// It is then looked at without waiting for a semi-annual review (GEIS 6.4 to 6.6, 7.2.2, 7.4.2).
func (r *geisReview) reopened(previous timetable) bool {
	c := r.c.Quiet()
	postponed := slices.ContainsFunc(r.postponed, isAddition)
	auditBan := r.screens.AuditBanEnds(c, screens.Identified(c.Security, c.Now()))
	if postponed || between(previous.cutOff, r.standing.Parts.BarredUntil, r.days.cutOff) || between(previous.cutOff, auditBan, r.days.cutOff) {
		return true
	}
	if r.standing.Status == rules.Candidate && !c.Registered(facts.At(previous.entryCutOff)) {
		return false
	}
	factor, _ := r.factorAt(c, &r.profile, previous)
	return factor.IsZero() || screens.JoinedConnect(c.Security, r.screens.ConnectCutOff(c, previous.month), r.screens.ConnectCutOff(c, r.days.month))
}
