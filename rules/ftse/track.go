package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A track follows one security by the rules that both series share.
type track struct {
	*series
	rules.Plan[parts]
	// NextReview is the first review that has not been decided.
	NextReview calendar.Month
}

// An opening gives a security that is registered as a member its weight, unscreened.
type opening struct{ Parts parts }

func (t *track) Open(c *rules.Context, day calendar.Day) {
	p, causes := t.openingParts(c, day)
	t.ScheduleOpening(c, day, opening{p}, causes)
}

func (t *track) openingParts(c *rules.Context, day calendar.Day) (parts, []events.Seq) {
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
	return p, append(c.FloatCauses(facts.AsOf{}, v), l.seq)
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
	case *events.ForeignHoldingReported:
		t.learnReading(c, f)
	case *events.FOLChanged:
		t.learnLimit(c, f)
	case *events.WarningIssued:
		t.learnWarning(c, f)
	case *events.DecisionMade:
		t.learnDecision(c, f)
	case *events.SecurityRegistered:
		t.start(c)
		t.learnPastDeletion(c, data.HeadroomDeletion)
		if t.Standing.Status == rules.Member && data.FOL != nil { // a corrected registration has no opening weight, so its FOL is treated as a new one
			t.learnLimit(c, f)
		}
	case *events.IPOListed:
		t.start(c)
	case *events.HoldingChanged, *events.HolderClassified, *events.RegisterReported, *events.FloatReported, *events.SharesChanged,
		*events.LockupStarted, *events.LockupExpired, *events.WarningRescinded, *events.WarningCleared:
		t.noteWait(c, f)
	}
}

func (t *track) start(c *rules.Context) {
	t.NextReview = max(t.NextReview, firstReview(c.Quiet(), t.lockDown, c.Today))
}

// learnPastDeletion takes in a deletion for headroom from before the log began, to which UK C.xv and C.xvi then apply.
func (t *track) learnPastDeletion(c *rules.Context, day calendar.Day) {
	if day != 0 && (t.Standing.Status == rules.Candidate || t.Standing.Status == rules.Deleted) {
		c.Note(headroomDeletion, rules.Measured, "the registration says that it was deleted for headroom on %s", day)
		t.Standing.Status, t.Standing.Parts.DeletedForHeadroom, t.Joined = rules.Deleted, day, true
		t.Replan()
	}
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
		t.Withdraw(c, rules.Zeroed, func(s step) bool { return isAddition(s) && s.Day >= d.Effective })
		t.Schedule(c, rules.Triggered[parts](c, d.Stamp, rules.Deletion[parts]{By: rules.Zeroed}))
	case events.Review:
		v := facts.AsOf{Known: c.Today, Effective: max(c.Today, d.Effective)}
		if float, consistent := t.float(c, v); consistent {
			move := update{Float: &float, FloatView: v, FloatBy: rules.ExtraordinaryReview}
			t.Schedule(c, rules.Triggered[parts](c, d.Stamp, move, c.FloatCauses(t.Standing.Parts.FloatView, v)...))
		}
	case events.Classify, events.Waive:
		t.noteWait(c, f)
	case events.Set: // the plan has scheduled it
	}
}

func (t *track) NextDecision(c *rules.Context) calendar.Day {
	return max(c.Today, c.ReviewDay(t.lockDown, t.NextReview))
}

func (t *track) Describe(c *rules.Context) rules.Parts {
	var described rules.Parts
	p, member := t.Standing.Parts, t.Standing.Status == rules.Member
	if c.Registered(c.Now()) && (!member || !c.WithoutFlags) {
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
			c.Note(headroomCut, rules.NoChange, "headroom is under %s, which brings a cut if it is still so at the cut-off of a review", rules.Percent(toStay))
		}
	}
	if t.standingWarning(c, c.Now()) != 0 {
		described.Flags = append(described.Flags, warningStands.Code)
	}
	if member {
		if measured := described.FreeFloat; measured != nil && !measured.Equal(p.Float) {
			c.Note(floatUpdate, rules.NoChange, "today's facts give a float of %s, and %s is in force: the float changes only at a review",
				rules.Percent(*measured), rules.Percent(p.Float))
		}
		described.FreeFloat, described.Adjustment = &p.Float, &p.Adjustment
		l.fol = p.FOL
	} else {
		described.Adjustment = new(decimal.Zero)
	}
	if l.fol.LessThan(noLimit) {
		described.FOL = &l.fol
	}
	return described
}

// Listens implements rules.Listener: for an IPO's first price, and for a holding that may have reached a limit.
func (t *track) Listens(c *rules.Context) rules.Listening {
	listening := rules.Listening{Prices: t.Standing.Status == rules.Candidate && c.Security.IPO() != nil}
	for _, line := range append([]*facts.Security{c.Security}, c.Security.SpeakingLines()...) {
		if lowest := line.LowestLimit; lowest != nil {
			listening = listening.Or(rules.Listening{Holdings: true, HeldFrom: exact.Of(lowest.Decimal)})
		}
	}
	return listening
}
