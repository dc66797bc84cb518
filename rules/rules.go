// Package rules is the interface between the fold (package projections) and the
// methodologies, and the parts that the methodologies share.
//
// A [Methodology] is one provider's rules. It gives each security a [Track], which the
// fold calls when a fact arrives ([Track.Learn]) and when a day of the timetable ends
// ([Track.Decide]). Each call has a [Context] with all that a rule may read, so the
// rules are a pure function of the facts: they have no I/O, clock or randomness.
//
// A track never sets a weight. It adds a [Step] to its [Plan]: a [Move] that changes
// parts of the weight, and a [Timing] from which the day is counted, usually T+2. The
// fold compares the plan with what it has announced, and sends the difference as notices.
// Every figure that a rule uses is a dated [Parameter], and every finding goes into
// the [Trace] by [Context.Note], from which explanations are written.
//
// A methodology is a folder below this one and a line in package projections; nothing
// else knows its name. It brings its own documents ([Source]), its treatment of corporate
// actions (see package actions) and any extra figures ([Figure]). It may also be a
// [Watcher], a [Divider], a [Ranker] or a [Default]. Package moex is the smallest example.
package rules

import (
	"reflect"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A Methodology is one provider's rules. Each fold has its own, which holds the
// parameters in use and, in exported fields of plain data, whatever it remembers of the whole market.
type Methodology interface {
	Name() events.Methodology
	// Sources lists the documents that its clauses cite.
	Sources() []Source
	Parameters() *ParameterSet
	// BusinessDays returns the days of an exchange that the methodology counts.
	BusinessDays(exchange *calendar.Calendar) *calendar.Calendar
	// Admit rejects a registration that lacks what the rules need. The context holds that registration alone.
	Admit(c *Context) *events.Rejection
	// Waivable lists the rules that a committee may waive.
	Waivable() []Waiver
	// Timetable returns the security's first review that is in force from a day or later.
	Timetable(c *Context, from calendar.Day) Review
	// Follow starts following a security.
	Follow() Track
	// Moves lists the types of the moves that its tracks schedule, for snapshots. See [MoveTypes].
	Moves() []reflect.Type
}

// A Source is a methodology's document. A clause of it begins with the word Short.
type Source struct{ Short, Title string }

// A Track follows one security under one methodology. It embeds a [Plan], and
// keeps what it must remember in exported fields of plain data, for snapshots.
type Track interface {
	Schedule
	// Open schedules the opening weight of a security registered as a member,
	// from the facts in effect on that day. Until then each new fact calls it again.
	Open(c *Context, day calendar.Day)
	// Learn reacts to a fact that has just been filed, the registration among them.
	Learn(c *Context, f facts.Fact)
	// NextDecision returns the first day from today at whose end there is something to decide, or Forever.
	NextDecision(c *Context) calendar.Day
	// Decide runs as that day ends.
	Decide(c *Context)
	// Describe returns the parts of today's weight, and traces how today's facts measure.
	Describe(c *Context) Parts
}

// A Review is the days of one periodic review.
type Review struct {
	Month       calendar.Month `json:"review"`
	CutOff      calendar.Day   `json:"cut_off"`
	EntryCutOff calendar.Day   `json:"entry_cut_off,omitzero"`
	Announced   calendar.Day   `json:"announced"`
	Effective   calendar.Day   `json:"effective"`
}

// A Status is a security's place in an index.
type Status string

// The statuses. Only a member has a weight.
const (
	Candidate Status = "candidate" // never yet a member
	Member    Status = "member"
	Deleted   Status = "deleted"
	Delisted  Status = "delisted"
)

// Parts are the figures behind a weight; those that do not apply are nil.
// For a member they are the ones in force, and for any other security as measured.
type Parts struct {
	FreeFloat  *decimal.Decimal `json:"free_float"`
	FOL        *decimal.Decimal `json:"fol"`
	Headroom   *decimal.Decimal `json:"headroom"`
	Adjustment *decimal.Decimal `json:"adjustment"`
	// InclusionFactor multiplies the weight while a market is only partly included.
	InclusionFactor *decimal.Decimal `json:"inclusion_factor,omitzero"`
	// Segment is a member's size segment, and Rank its company's place by size at its region's latest ranking.
	Segment events.Segment `json:"segment,omitzero"`
	Rank    int            `json:"rank,omitzero"`
	// Flags are the codes of rules that have something to say, such as "promotion-barred".
	Flags []events.RuleCode `json:"flags,omitempty"`
	// Figures are any further figures of the methodology's own, in the order in which to show them.
	Figures []Figure `json:"figures,omitempty"`
}

// A FigureName is the stable name of a [Figure], such as "liquidity_factor".
type FigureName string

// A Figure is a number behind a weight that has no field in [Parts].
type Figure struct {
	Name  FigureName      `json:"name"`
	Value decimal.Decimal `json:"value"`
}

// A Rule is a stable code and the clause that it implements.
type Rule struct {
	Code   events.RuleCode
	Clause string
}

// The rules that hold under every methodology.
var (
	OpeningWeight        = Rule{Code: "opening-weight"}
	Delisting            = Rule{Code: "delisting"}
	Retraction           = Rule{Code: "retraction"}
	Superseded           = Rule{Code: "superseded"}
	CalendarChange       = Rule{Code: "calendar-change"}
	RulesCorrected       = Rule{Code: "rules-corrected"}
	Timetable            = Rule{Code: "timetable"}
	Notice               = Rule{Code: "notice"}
	Registration         = Rule{Code: "registration"}
	InconsistentRegister = Rule{Code: "inconsistent-register"}
	ReportedFloat        = Rule{Code: "reported-float"}
	Classified           = Rule{Code: "committee-classification"}
	ExtraordinaryReview  = Rule{Code: "committee-review"}
	Zeroed               = Rule{Code: "committee-zero"}
	Frozen               = Rule{Code: "committee-freeze"}
	NotShares            = Rule{Code: "not-shares"}
)

// Citing returns the rule with a methodology's own clause.
func (r Rule) Citing(clause string) Rule { return Rule{r.Code, clause} }
