package rules

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// A Trace is the explanation of one security under one methodology, written by the calculation as it runs.
type Trace struct {
	Entries []*Entry
	next    *Entry // begun, and kept only if something is noted in it
}

// An Occasion is what made the rules run.
type Occasion string

// The occasions.
const (
	OnEvent    Occasion = "event"    // a fact became known
	OnDecision Occasion = "decision" // a day of the timetable ended
	OnLanding  Occasion = "landing"  // a scheduled step came into force
	OnQuestion Occasion = "question" // today's facts were measured for the answer
)

// An Entry is one run of the rules.
type Entry struct {
	Day      calendar.Day `json:"day"`
	Occasion Occasion     `json:"occasion"`
	Title    string       `json:"title"`
	// Event is the event of an OnEvent entry.
	Event       *events.Cause `json:"event,omitzero"`
	Holders     []HolderNote  `json:"holders,omitempty"`
	Notes       []Note        `json:"notes"`
	Assumptions []Assumption  `json:"assumptions,omitempty"`
	// Steps are the numbers of the steps that the entry scheduled or, on landing, put in force.
	Steps []int `json:"steps,omitempty"`
	// Review is the review that the entry decided, if any.
	Review calendar.Month `json:"-"`
	// SharesLanded says that the entry put index shares in force.
	SharesLanded bool `json:"-"`
}

// An Outcome is how a rule came out.
type Outcome string

// The outcomes.
const (
	Passed    Outcome = "passed"
	Failed    Outcome = "failed"
	NotTested Outcome = "not tested"
	Applied   Outcome = "applied"
	NoChange  Outcome = "no change"
	Measured  Outcome = "measured"
)

// A Note is one rule's finding, with its arithmetic in words.
type Note struct {
	Rule    events.RuleCode `json:"rule"`
	Clause  string          `json:"clause,omitzero"`
	Outcome Outcome         `json:"outcome"`
	Text    string          `json:"text"`
	Causes  []events.Cause  `json:"causes,omitempty"`
	// Arithmetic says that Text works out the weight from its parts.
	Arithmetic bool `json:"-"`
}

// A HolderNote is how one line of the register was treated.
type HolderNote struct {
	Holder     events.HolderID `json:"holder"`
	Category   events.Category `json:"category,omitzero"`
	Shares     decimal.Decimal `json:"shares"`
	Stake      decimal.Decimal `json:"stake"`
	Restricted decimal.Decimal `json:"restricted"`
	Rule       events.RuleCode `json:"rule"`
	Clause     string          `json:"clause,omitzero"`
	Cause      events.Cause    `json:"cause"`
	// TypedBy is the line's own, or "classification" if a holder.classified overrides it.
	TypedBy events.Typing `json:"typed_by,omitzero"`
	// Lockups names the holder's running lock-ups for people, as in "ipo until 2025-03-31".
	Lockups string `json:"lockups,omitzero"`
}

// An Assumption is a parameter that the calculation used and that the methodology's text does not settle.
type Assumption struct {
	Name    events.ParameterName `json:"name"`
	Value   string               `json:"value"`
	Basis   Basis                `json:"basis"`
	Meaning string               `json:"meaning"`
	// Evidence says where an observed value was seen.
	Evidence string `json:"evidence,omitzero"`
}

// Begin starts an entry.
func (t *Trace) Begin(e Entry) { t.next = &e }

func (t *Trace) entry() *Entry {
	if n := len(t.Entries); n == 0 || t.Entries[n-1] != t.next {
		t.Entries = append(t.Entries, t.next)
	}
	return t.next
}

func (t *Trace) assume(a Assumption) {
	if !slices.Contains(t.next.Assumptions, a) {
		t.next.Assumptions = append(t.next.Assumptions, a)
	}
}

// Explaining reports whether notes are kept. Ask before work that only a note needs.
func (c *Context) Explaining() bool { return c.Trace != nil }

// Title names the current entry.
func (c *Context) Title(format string, args ...any) {
	if c.Explaining() {
		c.Trace.next.Title = fmt.Sprintf(format, args...)
	}
}

// TitleReview marks the current entry as the decision of a review, and names it so.
func (c *Context) TitleReview(review calendar.Month) {
	if c.Explaining() {
		c.Title("%s review", review)
		c.Trace.next.Review = review
	}
}

// Note records a rule's finding.
func (c *Context) Note(rule Rule, outcome Outcome, format string, args ...any) {
	if c.Explaining() {
		entry := c.Trace.entry()
		entry.Notes = append(entry.Notes, Note{Rule: rule.Code, Clause: rule.Clause, Outcome: outcome, Text: fmt.Sprintf(format, args...)})
	}
}

// NoteWeight records how a weight that comes into force follows from its parts. An explanation begins with the latest such note.
func (c *Context) NoteWeight(rule Rule, format string, args ...any) {
	if c.Explaining() {
		c.Note(rule, Applied, format, args...)
		c.lastNote().Arithmetic = true
	}
}

func (c *Context) lastNote() *Note {
	notes := c.Trace.entry().Notes
	return &notes[len(notes)-1]
}

// Screen records a test as passed or failed, and returns whether it passed.
func (c *Context) Screen(rule Rule, passed bool, format string, args ...any) bool {
	outcome := Failed
	if passed {
		outcome = Passed
	}
	c.Note(rule, outcome, format, args...)
	return passed
}

// Cite adds the records behind the last note.
func (c *Context) Cite(records ...events.Seq) {
	if c.Explaining() {
		last := c.lastNote()
		last.Causes = append(last.Causes, Causes(records)...)
	}
}

// Causes turns records into causes whose identities are yet to be read from the log. It leaves out zeros and repeats.
func Causes(records []events.Seq) []events.Cause {
	sorted := slices.Compact(slices.Sorted(slices.Values(records)))
	causes := make([]events.Cause, 0, len(sorted))
	for _, seq := range sorted {
		if seq != 0 {
			causes = append(causes, events.Cause{Seq: seq})
		}
	}
	return causes
}

// Percent prints a ratio as 49%, and only when a note is kept.
type Percent decimal.Decimal

func (p Percent) String() string { return decimal.Decimal(p).Shift(2).String() + "%" }

// ExactPercent prints a fraction as a percentage to four places, marking one that had to be rounded.
type ExactPercent exact.Fraction

func (p ExactPercent) String() string {
	rounded := exact.Fraction(p).Round(6)
	if exact.Of(rounded).Cmp(exact.Fraction(p)) != 0 {
		return "≈" + Percent(rounded).String()
	}
	return Percent(rounded).String()
}
