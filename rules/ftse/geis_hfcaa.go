package ftse

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

// An exit is how a US listing on the SEC's conclusive list leaves the series (GEIS 6.5).
type exit struct {
	step
	// local is the line that takes its place, if one does.
	local events.SecurityID
}

// exitOf reports whether today decides a US listing's exit. It reads the facts up to
// yesterday, so that the local line, whose day ends at another hour, comes to the same answer.
func (s *series) exitOf(c *rules.Context, us *facts.Security) (e exit, decided bool) {
	yesterday := c.Today - 1
	listed := screens.Identified(us, facts.At(yesterday))
	if !listed.Stands() {
		return e, false
	}
	local, announced := facts.Latest[*events.LocalListingAnnounced](us.Actions, facts.At(yesterday))
	e.Causes = []events.Seq{listed.Seq, local.Seq}
	deadline, lastChance := yesterday, listed.SecondYear-calendar.Day(s.secondYearDays.At(c))
	if listed.SecondYear != 0 && lastChance <= yesterday {
		deadline, e.Timing = lastChance, rules.Timing{Told: c.Announced, Notice: s.longNotice.At(c)}
	} else if review := firstReview(c, s.exitNotice, c.Today); c.ReviewDay(s.exitNotice, review) == c.Today {
		e.Review, e.Timing = review, c.AfterNotice().AtReview(review, s.effective.At(c))
	} else {
		return e, false
	}
	graceEnds := listed.Since.AddMonths(s.graceMonths.At(c))
	awaited := announcedBy(us, facts.AsOf{Known: yesterday, Effective: graceEnds})
	if announced && local.Data.TradesFrom <= deadline {
		if s.canReplace(c, local.Data.Security, e.Timing.Day(c.Quiet())) {
			e.local = local.Data.Security
		}
		awaited = false
	}
	return e, e.local != "" || e.Review == 0 || (graceEnds <= yesterday && !awaited)
}

// canReplace reports whether a local line is eligible to take a US listing's place on a day, by the facts up to yesterday (GEIS 6.5.2).
func (s *series) canReplace(of *rules.Context, local events.SecurityID, day calendar.Day) bool {
	yesterday := of.Today - 1
	c, _, found := of.Peers.Peer(of.Methodology, local)
	if !found || !c.Registered(facts.At(yesterday)) {
		return false
	}
	c.Today, c.RulesOf = yesterday, of.RulesOf
	v, onDay := facts.At(yesterday), facts.AsOf{Known: yesterday, Effective: day}
	float, consistent := s.float(c, v)
	return consistent && float.GreaterThan(s.minimum.At(c)) && !c.Security.Ended(onDay) && s.screenEntrant(c, v) &&
		screens.Connected(c, c.Security.Profile(v).SecurityType, yesterday, day) == nil && s.mayEnter(c, s.limit(c, onDay), v)
}

// announcedBy reports whether a local listing has been announced in a view. Only one within the three months is awaited (GEIS 6.5.3).
func announcedBy(us *facts.Security, v facts.AsOf) bool {
	_, announced := facts.Latest[*events.LocalListingAnnounced](us.Actions, v)
	return announced
}

// nextExit returns the next day on which the security may leave, or take a US listing's place.
func (t *geisTrack) nextExit(c *rules.Context) calendar.Day {
	if t.Standing.Status == rules.Member {
		if screens.Identified(c.Security, facts.Everything).Stands() {
			return c.Today
		}
		return calendar.Forever
	}
	if listing := c.Security.Listing(facts.Everything); listing == nil || listing.Company == "" || t.Standing.Status == rules.Delisted {
		return calendar.Forever
	}
	if us := usListing(c); us != nil && screens.Identified(us, facts.Everything).Stands() {
		return c.Today
	}
	// Events about the US listing do not reach this track, so it looks again on each day of notice.
	return c.ReviewDay(t.exitNotice, firstReview(c, t.exitNotice, c.Today))
}

// usListing returns the line of the company that names the security as its local listing.
func usListing(c *rules.Context) *facts.Security {
	for _, line := range c.Security.SpeakingLines() {
		if local, found := facts.Latest[*events.LocalListingAnnounced](line.Actions, facts.Everything); found && local.Data.Security == c.Security.ID {
			return line
		}
	}
	return nil
}

func (t *geisTrack) decideExit(c *rules.Context) {
	switch inForce, coming := t.Standing.Status == rules.Member, t.StatusOn(c, calendar.Forever) == rules.Member; {
	case inForce && coming:
		t.leaveUS(c)
	case !inForce && !coming:
		t.replaceUS(c)
	}
}

func (t *geisTrack) leaveUS(c *rules.Context) {
	e, decided := t.exitOf(c, c.Security)
	if !decided {
		return
	}
	if e.local == "" {
		e.Move = exclusion{By: screens.HFCAA}
		c.Note(screens.HFCAA, rules.Failed, "it is on the SEC's conclusive list, and no eligible local listing has come in time")
	} else {
		e.Move = exclusion{By: listingSwitch}
		c.Note(listingSwitch, rules.Applied, "it is on the SEC's conclusive list, and gives way to its local listing, %s", e.local)
		if !slices.ContainsFunc(c.Security.Lines(), func(line *facts.Security) bool { return line.ID == e.local }) {
			c.Warn("its local listing %s is not registered with the same company, so nothing takes its place", e.local)
		}
	}
	c.Cite(e.Causes...)
	t.Schedule(c, e.step)
}

// replaceUS adds a local listing, with no liquidity screen, in the segment of the US listing (GEIS 6.5.2).
func (t *geisTrack) replaceUS(c *rules.Context) {
	us := usListing(c)
	if us == nil || !c.Registered(c.Now()) {
		return
	}
	e, decided := t.exitOf(c, us)
	_, followed, found := c.Peers.Peer(c.Methodology, us.ID)
	if !decided || !found || e.local != c.Security.ID {
		return
	}
	member, segment := trackOf(followed).membershipOn(c.Today - 1)
	leftEarlier := slices.ContainsFunc(trackOf(followed).Steps, func(s step) bool {
		_, leaves := s.Move.(exclusion)
		return leaves && s.Announced < c.Today
	})
	if !member || leftEarlier {
		return
	}
	now, day := c.Now(), e.Timing.Day(c.Quiet())
	float, consistent := t.float(c, now)
	l := t.limit(c, facts.InEffect(day))
	if !consistent {
		return
	}
	factor, tranche := t.factorOn(c, day)
	c.Note(listingSwitch, rules.Applied, "it takes the place of %s, which is on the SEC's conclusive list", us.ID)
	c.Cite(e.Causes...)
	e.Move = addition{By: listingSwitch, Float: float, FloatView: facts.At(c.Today), FOL: l.fol, Factor: factor, Segment: segment}
	e.Causes = append(e.Causes, c.Security.Listed.Seq, l.seq, tranche)
	t.Schedule(c, e.step)
}

// switching reports whether the security is a local listing that is about to take a US listing's place.
func (t *geisTrack) switching() bool {
	return slices.ContainsFunc(t.Steps, func(s step) bool {
		move, adds := s.Move.(addition)
		return adds && move.By == listingSwitch
	})
}

// awaitsLocalListing reports whether a member is on the list with no local listing, trading or announced
// in time, and traces the change that is held back (GEIS 6.5.3).
func (s *series) awaitsLocalListing(c *rules.Context, held string) bool {
	listed := screens.Identified(c.Security, c.Now())
	if !listed.Stands() {
		return false
	}
	local, announced := facts.Latest[*events.LocalListingAnnounced](c.Security.Actions, c.Now())
	switch {
	case !announced:
	case local.Data.TradesFrom < c.Today:
		if s.canReplace(c, local.Data.Security, c.Today) {
			return false
		}
	case local.Data.TradesFrom == c.Today || announcedBy(c.Security, facts.InEffect(listed.Since.AddMonths(s.graceMonths.At(c)))):
		return false
	}
	c.Note(screens.HFCAA, rules.NoChange, "%s while it is on the SEC's conclusive list with no local listing", held)
	return true
}

// BarsNewShares keeps an offering out of the index shares of a member that awaits a local listing.
func (t *geisTrack) BarsNewShares(c *rules.Context) bool {
	return t.Standing.Status == rules.Member && t.awaitsLocalListing(c, "its index shares do not rise")
}
