package reconcile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
)

// A CauseCode is a kind of cause.
type CauseCode string

// The kinds of cause.
const (
	PendingChange   CauseCode = "pending-change"
	Buffer          CauseCode = "buffer"
	ForeignLimit    CauseCode = "foreign-limit"
	LiquidityFactor CauseCode = "liquidity-factor"
	HolderType      CauseCode = "holder-type"
	StaleRegister   CauseCode = "stale-register"
	OtherMembers    CauseCode = "other-members"
	OutsideIndex    CauseCode = "outside-index"
	NoPrice         CauseCode = "no-price"
	UnknownSecurity CauseCode = "unknown-security"
	Unexplained     CauseCode = "unexplained"
)

// A Cause is a likely reason for a difference.
type Cause struct {
	Code   CauseCode `json:"code"`
	Detail string    `json:"detail,omitzero"`
	// Holders are those of whom any one, under another type, would close the break.
	Holders []Retyping `json:"holders,omitempty"`
}

// String writes the code and the detail.
func (c Cause) String() string { return strings.TrimSuffix(string(c.Code)+": "+c.Detail, ": ") }

func because(code CauseCode, format string, args ...any) *Cause {
	return &Cause{Code: code, Detail: fmt.Sprintf(format, args...)}
}

const (
	// forecastMonths reaches the next annual review.
	forecastMonths = 13
	// staleMonths is a year, and the three months that an annual report takes.
	staleMonths = 15
	// landingDays is time enough for T+2 over the longest holiday.
	landingDays = 21
)

// A gap is one row's difference, with the trial that looks for its cause.
type gap struct {
	*trial
	row *Row
}

// causes tries each supposition on a row. They can be tried only if the security's weight follows from its records alone.
func (t *trial) causes(row *Row, alone bool) []Cause {
	g := gap{t, row}
	var tests []func() *Cause
	// A table that is not complete says nothing of the members that it leaves out.
	unlisted := row.Status == Extra && !t.Complete
	switch {
	case row.Ours == nil:
		return []Cause{*because(NoPrice, "the index has no close or exchange rate for it")}
	case t.outsidePart(t.subject) && (row.Figure == IndexWeight || row.Figure == Member):
		return []Cause{*because(OutsideIndex, "it is a member under %s, but its country, size or industry puts it outside this index", t.methodology)}
	case row.Figure == IndexWeight && row.Theirs != nil && g.closes(standingOf(t.subject.ours)):
		return []Cause{*because(OtherMembers, "it is in proportion, and the rest of the index differs")}
	case !alone:
	case unlisted:
		tests = append(tests, g.pendingHere)
	default:
		tests = append(tests, g.pendingHere, g.pendingThere, g.bufferHere, g.limit, g.liquidity, g.holder, g.laterRegister, g.earlierRegister, g.bufferThere)
	}
	var causes []Cause
	for _, test := range tests {
		cause := test()
		if cause != nil && !slices.ContainsFunc(causes, func(c Cause) bool { return c.Code == cause.Code }) {
			causes = append(causes, *cause)
		}
	}
	if len(causes) > 0 || unlisted {
		return causes
	}
	return []Cause{g.lastResort()}
}

// closes reports whether a standing would leave no difference.
func (g gap) closes(s standing) bool {
	row := g.row
	switch {
	case row.Theirs == nil, row.Theirs.IsZero() && row.Figure == IndexWeight:
		return s.weight.IsZero()
	case row.Figure != IndexWeight:
		return agrees(s.figure(row.Figure), *row.Theirs)
	case row.Ours.IsZero(): // with no value to go by, being a member must do
		return s.weight.IsPositive() && g.subject.ours.Weight.IsZero()
	}
	const places = 24
	return g.index.inProportion(row.Ours.Mul(s.investable()).DivRound(standingOf(g.subject.ours).investable(), places), *row.Theirs)
}

// firstClosing returns the first step of a forecast that closes the gap.
func (g gap) firstClosing(records []*events.Record) (step, bool) {
	_, coming := g.courseOf(records, g.Day.AddMonths(forecastMonths)).split(g.Day)
	if i := slices.IndexFunc(coming, func(s step) bool { return g.closes(s.standing) }); i >= 0 {
		return coming[i], true
	}
	return step{}, false
}

func (s step) why() string {
	var codes []string
	for _, code := range s.reasons {
		if !slices.Contains(codes, string(code)) {
			codes = append(codes, string(code))
		}
	}
	return strings.Join(codes, ", ")
}

func (g gap) pendingHere() *Cause {
	s, found := g.firstClosing(g.known)
	if !found {
		return nil
	}
	state := "announced"
	if s.announced > g.Day {
		state = "forecast"
	}
	return because(PendingChange, "a change to %s is still to land, %s for %s (%s)", s.describe(g.row.Figure), state, s.day, s.why())
}

// pendingThere finds that the provider has the figure from before our latest change.
func (g gap) pendingThere() *Cause {
	past := g.courseOf(g.known, g.Day)
	now := past.on(g.Day).describe(g.row.Figure)
	for i := len(past) - 1; i > 0; i-- {
		if before := past[i-1]; before.describe(g.row.Figure) != now {
			if !g.closes(before.standing) {
				return nil
			}
			return because(PendingChange, "our change of %s from %s (%s) is still to land at the provider", past[i].day, before.describe(g.row.Figure), past[i].why())
		}
	}
	return nil
}

// withoutBuffers sets to 0 each of a methodology's figures whose name ends in "buffer".
func withoutBuffers(m events.Methodology) (events.Parameters, error) {
	definitions, err := projections.Parameters(nil)
	if err != nil {
		return nil, err
	}
	parameters := events.Parameters{}
	for _, d := range definitions {
		_, notFigure := decimal.NewFromString(strings.TrimSuffix(d.Values[0].Value, "%"))
		if name := string(d.Name); notFigure == nil && strings.HasPrefix(name, string(m)+".") && strings.HasSuffix(name, "buffer") {
			parameters[d.Name] = []events.DatedValue{{Value: "0"}}
		}
	}
	return parameters, nil
}

// bufferHere finds that a buffer has kept our figure from moving to the provider's.
func (g gap) bufferHere() *Cause {
	if len(g.unbuffered) == 0 {
		return nil
	}
	if s := g.courseOf(under(g.unbuffered, g.known), g.Day).on(g.Day); g.closes(s) {
		return because(Buffer, "a buffer holds our figure, which would be %s without it", s.describe(g.row.Figure))
	}
	return nil
}

// bufferThere finds that a review would keep the provider's figure only because of a buffer.
// It tries two quarters, since one review in a year may have no buffer.
func (g gap) bufferThere() *Cause {
	var set events.DecisionMade
	switch {
	case len(g.unbuffered) == 0 || g.row.Theirs == nil:
		return nil
	case g.row.Figure == Weight:
		set.FreeFloat = &events.Ratio{Decimal: *g.row.Theirs}
	case g.row.Figure == IndexShares:
		set.IndexShares = new(events.Shares(g.row.Theirs.IntPart()))
	default:
		return nil
	}
	for _, day := range []calendar.Day{g.Day, g.Day.AddMonths(3)} {
		records := g.setOn(day, set)
		free := g.courseOf(under(g.unbuffered, records), day.AddMonths(6)).landing(day)
		moved := slices.IndexFunc(free, func(s step) bool { return !g.closes(s.standing) })
		if moved > 0 && g.closes(g.courseOf(records, free[moved].day).on(free[moved].day)) {
			return because(Buffer, "the provider may hold an older figure, which a buffer would keep from moving to %s", free[moved].describe(g.row.Figure))
		}
	}
	return nil
}

// closesWith reports whether a set decision would close the gap. A methodology ignores the parts that it does not have.
func (g gap) closesWith(set events.DecisionMade) bool {
	landed := g.courseOf(g.setOn(g.Day, set), g.Day+landingDays).landing(g.Day)
	return len(landed) > 0 && g.closes(landed[0].standing)
}

// weighs reports whether the gap may lie in the parts of a member's weight.
func (g gap) weighs() bool {
	return (g.row.Figure == Weight || g.row.Figure == IndexWeight) && g.row.Theirs != nil && g.position.Weight.IsPositive()
}

func (g gap) limit() *Cause {
	p := g.position
	if !g.weighs() || p.FOL == nil || p.Adjustment == nil || p.FreeFloat == nil {
		return nil
	}
	none := &events.Ratio{Decimal: decimal.Zero}
	switch {
	case p.Adjustment.IsPositive() && g.closesWith(events.DecisionMade{Adjustment: none}):
		return because(ForeignLimit, "the provider does not apply our headroom adjustment of %s", percent(*p.Adjustment))
	case g.closesWith(events.DecisionMade{FOL: &events.Ratio{Decimal: one}, Adjustment: none}):
		return because(ForeignLimit, "the provider does not apply our limit of %s", percent(*p.FOL))
	case g.row.Figure != Weight || !p.FOL.LessThan(*p.FreeFloat) || g.row.Theirs.GreaterThan(*p.FreeFloat):
		return nil
	}
	book := projections.New()
	g.fold(book, g.known, g.exchange.Start(g.Day+1))
	if set, _ := book.DecisionFor(g.id, g.methodology, *g.row.Theirs); set.FreeFloat == nil && set.Adjustment != nil && g.closesWith(set) {
		return because(ForeignLimit, "the provider has a headroom adjustment of %s, where ours is %s", percent(set.Adjustment.Decimal), percent(*p.Adjustment))
	}
	if limit := decimal.Min(g.row.Theirs.Add(*p.Adjustment), one); g.closesWith(events.DecisionMade{FOL: &events.Ratio{Decimal: limit}}) {
		return because(ForeignLimit, "our limit of %s decides the weight, and one of %s would give the provider's", percent(*p.FOL), percent(limit))
	}
	return nil
}

func (g gap) liquidity() *Cause {
	switch {
	case !g.weighs():
	case g.closesWith(events.DecisionMade{LowLiquidity: new(true)}):
		return because(LiquidityFactor, "the provider applies it, and we do not")
	case g.closesWith(events.DecisionMade{LowLiquidity: new(false)}):
		return because(LiquidityFactor, "we apply it, and the provider does not")
	}
	return nil
}

// reportsRegister reports whether a record states the security's holders or float, other than by registering it.
func (g gap) reportsRegister(r *events.Record) bool {
	if r.Kind != events.RecordAccepted || r.Event.Subject != string(g.id) {
		return false
	}
	switch r.Event.Data.(type) {
	case *events.RegisterReported, *events.HoldingChanged, *events.FloatReported:
		return true
	}
	return false
}

// laterRegister finds that a register which came after the table's day leads to the provider's figure.
func (g gap) laterRegister() *Cause {
	later := slices.IndexFunc(g.all[len(g.known):], g.reportsRegister)
	if later < 0 || g.pendingHere() != nil {
		return nil
	}
	if s, found := g.firstClosing(g.all); found {
		learned := g.exchange.DayAt(g.all[len(g.known)+later].Recorded)
		return because(StaleRegister, "ours is out of date, and what we learned from %s on gives %s on %s", learned, s.describe(g.row.Figure), s.day)
	}
	return nil
}

// earlierRegister finds that the provider has not taken in our latest register.
func (g gap) earlierRegister() *Cause {
	for i, r := range slices.Backward(g.known) {
		if !g.reportsRegister(r) {
			continue
		}
		if s := g.courseOf(slices.Concat(g.known[:i], g.known[i+1:]), g.Day).on(g.Day); g.closes(s) {
			return because(StaleRegister, "the provider's figure is ours without the %s of %s", r.Event.Type(), g.exchange.DayAt(r.Event.Time))
		}
		break
	}
	return nil
}

// lastResort is the cause when no supposition gives the provider's figure.
func (g gap) lastResort() Cause {
	var latest calendar.Day
	for _, r := range g.known {
		if g.reportsRegister(r) || (r.Kind == events.RecordAccepted && r.Event.Subject == string(g.id) && events.ListingOf(r.Event.Data) != nil) {
			day := r.Event.Effective
			if day == 0 {
				day = g.exchange.DayAt(r.Event.Time)
			}
			latest = max(latest, day)
		}
	}
	if g.row.Figure == Weight && g.weighs() && latest != 0 && latest.AddMonths(staleMonths) < g.Day {
		return *because(StaleRegister, "nothing that was tried closes the break, and our latest register is of %s", latest)
	}
	return Cause{Code: Unexplained}
}
