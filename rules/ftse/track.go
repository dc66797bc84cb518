package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

// A track follows one security in one series.
type track struct {
	*series
	rules.Plan[parts]
	// NextReview is the first review that has not been decided.
	NextReview calendar.Month
	// FastEntryUntil is the last day on which an IPO's test waits for a rate or thresholds.
	FastEntryUntil calendar.Day
	// Postponed are a review's changes that wait for the end of surveillance (GEIS 6.4.2).
	Postponed []step
	Spells    []spell
	// Rank is the company's at the latest review, or 0 if that did not rank it.
	Rank int
}

// An opening gives a security that is registered as a member its weight, unscreened.
type opening struct{ Parts parts }

func (t *track) Open(c *rules.Context, day calendar.Day) {
	v := facts.InEffect(day)
	float, consistent := t.float(c, v)
	if !consistent {
		float, _ = t.float(c.RegistrationOnly(), v)
	}
	listing, l := c.Security.Listing(v), t.limit(c, v)
	p := parts{Float: float, FloatView: facts.AsOf{Known: c.Today, Effective: day}, FOL: l.fol, LastCut: listing.LastCut}
	if listing.Adjustment != nil {
		p.Adjustment = listing.Adjustment.Decimal
	}
	var tranche events.Seq
	p.Factor, tranche = t.factorOn(c, day)
	if registration, ok := c.Security.Listed.Data.(*events.SecurityRegistered); ok && t.name == geis {
		p.Segment = registration.Segment
	}
	t.ScheduleOpening(c, day, opening{p}, append(c.FloatCauses(facts.AsOf{}, v), l.seq, tranche))
}

func (m opening) Apply(c *rules.Context, s *standing, _ *step) []rules.Rule {
	*s = standing{Status: rules.Member, Parts: m.Parts}
	if c.Explaining() {
		c.Note(rules.OpeningWeight, rules.Applied, "%s", m.Parts.arithmetic())
	}
	return []rules.Rule{rules.OpeningWeight}
}

func (t *track) Learn(c *rules.Context, f facts.Fact) {
	switch data := f.Data.(type) {
	case *events.PriceClosed:
		t.learnPrice(c, f)
	case *events.ForeignHoldingReported:
		t.learnReading(c, f)
	case *events.FOLChanged:
		t.learnLimit(c, f)
	case *events.WarningIssued:
		t.learnWarning(c, f)
	case *events.DecisionMade:
		t.learnDecision(c, f)
	case *events.SurveillanceStarted:
		t.learnSurveillance(c, f)
	case *events.StockConnectRemoved:
		t.leaveBetweenReviews(c, screens.StockConnect, f)
	case *events.VenueChanged:
		if !data.Eligible {
			t.leaveBetweenReviews(c, screens.Venue, f)
		}
	case *events.SecurityRegistered:
		t.start(c)
		if t.Standing.Status == rules.Member && data.FOL != nil { // a correction, with no opening weight to carry its FOL
			t.learnLimit(c, f)
		}
	case *events.IPOListed:
		t.start(c)
		t.learnIPO(c)
	case *events.HoldingChanged, *events.RegisterReported, *events.FloatReported, *events.SharesChanged,
		*events.LockupStarted, *events.LockupExpired, *events.WarningRescinded, *events.WarningCleared:
		t.noteWait(c, f)
	}
}

func (t *track) start(c *rules.Context) {
	t.NextReview = max(t.NextReview, firstReview(c.Quiet(), t.lockDown, c.Today))
}

// noteWait answers "why did nothing change?" for a fact that only a review reads.
func (t *track) noteWait(c *rules.Context, f facts.Fact) {
	if c.Explaining() {
		review := firstReview(c, t.cutOff, max(f.Known, f.Effective))
		c.Note(rules.Timetable, rules.NoChange, "known on %s and effective on %s, it first counts at the cut-off of %s, for the %s review",
			f.Known, f.Effective, c.ReviewDay(t.cutOff, review), review)
	}
}

func (t *track) learnDecision(c *rules.Context, f facts.Fact) {
	d, ours := c.DecisionIn(f)
	if !ours {
		return
	}
	switch d.Data.Action {
	case events.Freeze:
		t.Freeze(c, rules.Frozen, d.Data.Review)
	case events.Zero:
		t.Withdraw(c, rules.Zeroed, func(s step) bool {
			_, adds := s.Move.(addition)
			return adds && s.Day >= d.Effective
		})
		t.Schedule(c, rules.Triggered[parts](c, d.Stamp, rules.Deletion[parts]{By: rules.Zeroed}))
	case events.Review:
		v := facts.AsOf{Known: c.Today, Effective: max(c.Today, d.Effective)}
		if float, consistent := t.float(c, v); consistent {
			move := update{Float: &float, FloatView: v, FloatBy: rules.ExtraordinaryReview}
			t.Schedule(c, rules.Triggered[parts](c, d.Stamp, move, c.FloatCauses(t.Standing.Parts.FloatView, v)...))
		}
	case events.Classify, events.Waive:
		t.noteWait(c, f)
	}
}

func (t *track) NextDecision(c *rules.Context) calendar.Day {
	next := c.ReviewDay(t.lockDown, t.NextReview)
	if t.FastEntryUntil >= c.Today {
		next = min(next, t.fastEntryFrom(c))
	}
	if t.name == geis {
		next = min(next, t.nextPostponement(c), t.nextExit(c))
	}
	return max(c.Today, next)
}

func (t *track) Decide(c *rules.Context) {
	if t.FastEntryUntil >= c.Today && t.fastEntryFrom(c) <= c.Today {
		t.testFastEntry(c)
	}
	if t.name == geis && t.nextPostponement(c.Quiet()) == c.Today {
		t.postpone(c)
	}
	if t.name == geis && t.nextExit(c.Quiet()) == c.Today {
		t.decideExit(c)
	}
	if month := t.NextReview; c.Quiet().ReviewDay(t.lockDown, month) <= c.Today {
		t.NextReview += quarter
		t.review(c, month)
	}
}

func (t *track) Describe(c *rules.Context) rules.Parts {
	var described rules.Parts
	p, member := t.Standing.Parts, t.Standing.Status == rules.Member
	if c.Registered(c.Now()) {
		if measured := t.measure(c, c.Now()); measured.Inconsistency == "" {
			described.FreeFloat = new(t.round(c, measured.Ratio))
		} else {
			described.Flags = append(described.Flags, rules.InconsistentRegister.Code)
		}
	}
	l := t.limit(c, c.Now())
	if test := t.testHeadroom(c, l, c.Now()); test.run {
		described.Headroom = new(t.round(c, test.headroom))
		if toStay := t.headroomToStay.At(c); member && c.Explaining() && test.below(toStay) {
			c.Note(headroomCut, rules.NoChange, "headroom is under %s; short of the FOL itself only a review cuts, on the holding at its cut-off", rules.Percent(toStay))
		}
	}
	if t.warned(c, c.Now()) != 0 {
		described.Flags = append(described.Flags, warningStands.Code)
	}
	if member {
		if measured := described.FreeFloat; measured != nil && !measured.Equal(p.Float) {
			c.Note(floatUpdate, rules.NoChange, "today's facts give a float of %s, and %s is in force: only a review changes it",
				rules.Percent(*measured), rules.Percent(p.Float))
		}
		described.FreeFloat, described.Adjustment, l.fol = &p.Float, &p.Adjustment, p.FOL
		if t.name == uk && p.Adjustment.IsPositive() {
			c.Note(promotionBarred, rules.Applied, "no promotion from the Fledgling to the All-Share until every cut is reversed")
			described.Flags = append(described.Flags, promotionBarred.Code)
		}
	} else {
		described.Adjustment = new(decimal.Zero)
	}
	if l.fol.LessThan(noLimit) {
		described.FOL = &l.fol
	}
	if t.name == geis && c.Registered(c.Now()) {
		t.describeScreens(c, &described)
	}
	return described
}
