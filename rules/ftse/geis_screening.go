package ftse

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/countries"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

// An exclusion deletes a member that failed a screen, which may bar it for a time (GEIS 6.4.1, 6.6.1).
type exclusion struct {
	By     rules.Rule
	Months int
}

func (m exclusion) Apply(c *rules.Context, s *standing, at *step) []rules.Rule {
	if s.Status != rules.Member {
		return nil
	}
	if m.Months > 0 {
		s.Parts.BarredUntil = at.Day.AddMonths(m.Months)
	}
	return rules.Deletion[parts]{By: m.By}.Apply(c, s, at)
}

// exclude turns a member's failure into its deletion.
func (r *geisReview) exclude(f *screens.Failure) exclusion {
	r.because(f.Causes...)
	if f.Rule == screens.Surveillance || f.Rule == screens.Trading {
		return exclusion{f.Rule, r.screenBanMonths.At(r.c)}
	}
	return exclusion{By: f.Rule}
}

// deletion deletes a member by a shared rule. If it also fails a screen that carries a ban, the ban applies.
func (r *geisReview) deletion(by rules.Rule) rules.Move[parts] {
	failure := screens.Unwatched(r.c, r.atCutOff)
	if failure == nil && r.scope() != notLookedAt {
		record := screens.Read(r.c, r.days.entryCutOff)
		failure = r.screens.Trading(r.c, &record)
	}
	if failure != nil {
		return exclusion{by, r.exclude(failure).Months}
	}
	return rules.Deletion[parts]{By: by}
}

// screenMember runs every screen, so that the explanation is whole, and returns the first failure.
// Those with a ban come first. The ones that rest on a year's data run twice a year.
func (r *geisReview) screenMember(weight decimal.Decimal, measured bool, scope scope) *screens.Failure {
	c := r.c
	watched, outside := screens.Unwatched(c, r.atCutOff), screens.Universe(c, &r.profile, r.class, r.atCutOff)
	var unconnected *screens.Failure
	// A removal from Stock Connect deletes a member between reviews. This catches one from before the security was a member.
	if listed, seq := screens.OnConnect(c.Security, facts.InEffect(r.days.effectiveOn)); seq != 0 && !c.Screen(screens.StockConnect, listed,
		"it must be on the Stock Connect list on %s", r.days.effectiveOn) {
		unconnected = &screens.Failure{Rule: screens.StockConnect, Causes: []events.Seq{seq}}
	}
	if scope == notLookedAt {
		return cmp.Or(watched, outside, unconnected)
	}
	record := screens.Read(c, r.days.entryCutOff)
	idle, unvoiced := r.screens.Trading(c, &record), r.votes(c, r.class, r.atCutOff)
	var illiquid *screens.Failure
	if measured {
		if illiquid = r.screens.Liquid(c, &record, weight, scope == asMember); illiquid != nil && r.keptAsConvertible(weight) {
			illiquid = nil
		}
	}
	return cmp.Or(watched, idle, outside, unconnected, unvoiced, illiquid, r.receipt(&record))
}

// screenCandidate reports whether a non-member passes every screen.
func (r *geisReview) screenCandidate(weight decimal.Decimal) bool {
	c := r.c
	if until := r.standing.Parts.BarredUntil; until != 0 && !c.Screen(screenBan, r.days.cutOff >= until, "deleted by a screen, it needs a cut-off on or after %s", until) {
		return false
	}
	record := screens.Read(c, r.days.entryCutOff)
	return nil == cmp.Or(
		screens.Universe(c, &r.profile, r.class, r.atCutOff),
		screens.Admitted(c, &r.profile, r.class),
		r.venueInTime(),
		r.votes(c, r.class, r.atCutOff),
		r.screens.Liquid(c, &record, weight, false),
		r.receipt(&record),
		screens.Unwatched(c, facts.At(r.days.entryCutOff)),
		r.screens.Audited(c, r.days.cutOff),
		r.screens.Trading(c, &record),
		screens.Connected(c, r.profile.SecurityType, r.screens.ConnectCutOff(c, r.days.month), r.days.effectiveOn),
	)
}

// screenEntrant runs the screens for an addition between reviews, which are all but those on a trading record (GEIS 8.1.3 A).
func (s *series) screenEntrant(c *rules.Context, v facts.AsOf) bool {
	return nil == cmp.Or(s.screenEligibility(c, v), screens.Unwatched(c, v))
}

// screenEligibility tests what the security is: its country, company, class, venue, votes and auditor.
func (s *series) screenEligibility(c *rules.Context, v facts.AsOf) *screens.Failure {
	profile := c.Security.Profile(v)
	class := countries.Of(c.Market, profile.Country, v)
	return cmp.Or(screens.Universe(c, &profile, class, v), screens.Admitted(c, &profile, class), s.votes(c, class, v), s.screens.Audited(c, c.Today))
}

func (s geisRules) bars(c *rules.Context, at *step) (rules.Rule, bool) {
	v := facts.InEffect(at.Day)
	failure := s.screenEligibility(c, v)
	if at.Review == 0 { // learnSurveillance stops a review's addition
		failure = cmp.Or(failure, screens.Unwatched(c, v))
	}
	if failure != nil {
		return failure.Rule, true
	}
	return screens.HFCAA, screens.Identified(c.Security, v).Stands()
}

// venueInTime keeps out a security that came to an eligible venue only after the entry cut-off (GEIS 8.1.3 E).
func (r *geisReview) venueInTime() *screens.Failure {
	if eligible, _ := screens.OnEligibleVenue(r.c.Quiet(), facts.At(r.days.entryCutOff)); !eligible {
		r.c.Note(screens.Venue, rules.Failed, "its venue was not eligible at the entry cut-off")
		return &screens.Failure{Rule: screens.Venue}
	}
	return nil
}

func (s *series) votes(c *rules.Context, class countries.Class, v facts.AsOf) *screens.Failure {
	return s.screens.Votes(c, class, v, func(line *facts.Security) (free, outstanding exact.Fraction, ok bool) {
		of := *c
		of.Security, of.Trace = line, nil
		float := s.measure(&of, v)
		outstanding = screens.Outstanding(&of, v)
		return outstanding.Mul(float.Ratio), outstanding, float.Inconsistency == ""
	})
}

// peerLiquidity tests another line as its own review does, before any exception. It returns no context if the line is unknown.
func (r *geisReview) peerLiquidity(id events.SecurityID) (peer *rules.Context, record screens.Record, tested, liquid bool) {
	peer, followed, found := r.c.Peers.Peer(r.c.Methodology, id)
	if !found || !peer.Registered(r.atCutOff) || peer.Security.Ended(r.atCutOff) {
		return nil, record, false, false
	}
	peer.RulesOf = r.c.RulesOf
	weight, measured := r.measuredWeight(peer, r.atCutOff)
	member, _ := trackOf(followed).membershipOn(r.days.cutOff)
	record = screens.Read(peer, r.days.entryCutOff)
	return peer, record, measured && r.screens.Testable(peer, &record), r.screens.Liquid(peer, &record, weight, member) == nil
}

// receipt implements GEIS 5.2.3. Without trading volumes a member stays, and a candidate is not added.
func (r *geisReview) receipt(own *screens.Record) *screens.Failure {
	c := r.c
	link, linked := screens.Underlying(c.Security, r.atCutOff)
	if !linked || r.profile.SecurityType == events.ChinaN {
		return nil
	}
	underlying, _, tested, liquid := r.peerLiquidity(link.Data.Underlying)
	passed := false
	switch {
	case underlying == nil:
		c.Note(screens.Receipt, rules.Failed, "its underlying share, %s, is not listed under this methodology", link.Data.Underlying)
	case tested && liquid:
		c.Note(screens.Receipt, rules.Failed, "its underlying share, %s, passes the liquidity screen", link.Data.Underlying)
	case !tested || !r.screens.Testable(c, own):
		c.Note(screens.Receipt, rules.NotTested, "it needs the volumes of both the receipt and %s", link.Data.Underlying)
		passed = r.standing.Status == rules.Member
	default:
		c.Note(screens.Receipt, rules.Measured, "its underlying share, %s, fails the liquidity screen", link.Data.Underlying)
		passed = r.screens.SimilarZone(c, underlying.Calendar, r.days.entryCutOff)
	}
	c.Cite(link.Seq)
	if passed {
		return nil
	}
	return &screens.Failure{Rule: screens.Receipt, Causes: []events.Seq{link.Seq}}
}

// keptAsConvertible implements GEIS 6.3.2 for a member that has failed the liquidity screen.
func (r *geisReview) keptAsConvertible(weight decimal.Decimal) bool {
	c, into, v := r.c, r.profile.ConvertsInto, facts.At(r.days.entryCutOff)
	price, priced := c.Security.PriceUSD(c.Market, v)
	if into == "" || !priced || r.standing.Parts.Segment == events.MicroCap {
		return false
	}
	return r.screens.HighPriced(c, price, price.Mul(screens.Outstanding(c, v)).Mul(exact.Of(weight))) &&
		c.Screen(screens.HighPrice, r.isEligibleLine(into), "it converts into %s, which must be a line of the company that passes the screens", into)
}

func (r *geisReview) isEligibleLine(id events.SecurityID) bool {
	for _, line := range r.c.Security.Lines() {
		if line.ID != id {
			continue
		}
		peer, record, _, liquid := r.peerLiquidity(id)
		if peer == nil || !liquid {
			return false
		}
		profile := line.Profile(r.atCutOff)
		other := *r.review
		other.c = peer
		float, consistent := r.float(peer, r.atCutOff)
		return (!consistent || other.meetsMinimum(float, other.testedLimit().fol)) && r.standingWarning(peer, r.atCutOff) == 0 &&
			nil == cmp.Or(screens.Universe(peer, &profile, r.class, r.atCutOff), screens.Unwatched(peer, r.atCutOff), r.screens.Trading(peer, &record))
	}
	return false
}

// leaveBetweenReviews takes out a security that leaves Stock Connect or its eligible venue (GEIS 9.7, Appendix A).
func (t *geisTrack) leaveBetweenReviews(c *rules.Context, by rules.Rule, f facts.Fact) {
	s := rules.Triggered[parts](c, f.Stamp, exclusion{By: by})
	day := s.Timing.Day(c.Quiet())
	_, latest := screens.OnConnect(c.Security, facts.InEffect(day))
	if by == screens.Venue {
		_, latest = screens.OnEligibleVenue(c.Quiet(), facts.InEffect(day))
	}
	if latest != f.Seq {
		c.Note(by, rules.NoChange, "a later report stands by %s", day)
		return
	}
	t.Withdraw(c, by, func(s step) bool { return isAddition(s) && s.Day >= f.Effective })
	if t.StatusOn(c, day) == rules.Member {
		c.Note(by, rules.Applied, "it is not eligible from %s, and is deleted then or as soon as notice allows", f.Effective)
		t.Schedule(c, s)
	}
}

// describeScreens flags what stands against the security today, and traces how today's facts would be screened.
func (t *geisTrack) describeScreens(c *rules.Context, described *rules.Parts) {
	v, profile := c.Now(), c.Security.Profile(c.Now())
	class := countries.Of(c.Market, profile.Country, v)
	for _, f := range []*screens.Failure{screens.Universe(c, &profile, class, v), screens.Unwatched(c, v), t.screens.Audited(c, c.Today)} {
		if f != nil {
			described.Flags = append(described.Flags, f.Rule.Code)
		}
	}
	member := t.Standing.Status == rules.Member
	if !member {
		if f := screens.Admitted(c, &profile, class); f != nil && !slices.Contains(described.Flags, f.Rule.Code) {
			described.Flags = append(described.Flags, f.Rule.Code)
		}
	}
	if t.Postponed != nil {
		described.Flags = append(described.Flags, postponement.Code)
	}
	described.Rank = t.Rank
	if !member {
		described.InclusionFactor, _ = t.factorOn(c, c.Today)
	}
	if !c.Explaining() {
		return
	}
	if listed, seq := screens.OnConnect(c.Security, v); seq != 0 {
		c.Screen(screens.StockConnect, listed, "it must be on the Stock Connect list")
		c.Cite(seq)
	}
	t.votes(c, class, v)
	record := screens.Read(c, c.Today)
	if weight, measured := t.measuredWeight(c, v); measured {
		t.screens.Liquid(c, &record, weight, member)
	}
	t.screens.Trading(c, &record)
}

// between reports whether a day is after one cut-off and not after the next.
func between(earlier, day, later calendar.Day) bool { return earlier < day && day <= later }
