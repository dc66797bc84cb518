package events

import "fmt"

// Limits on one event. They are far above real use, and are checked before any work that grows with them.
const (
	MaxEventBytes = 4 << 20
	MaxDepth      = 16     // of JSON nesting
	MaxListItems  = 20_000 // holders in a register, lock-ups, days in a calendar
	MaxDigits     = 40     // in a number
	MaxNameBytes  = 256    // an id, source, subject or other name
	MaxTextBytes  = 4096   // free text, such as a reason, or a holder's name
	MaxShares     = 1_000_000_000_000_000
)

// A Code is the stable name of a kind of fault.
type Code string

// Faults of the event by itself.
const (
	CodeJSON          Code = "broken-json"
	CodeEncoding      Code = "encoding"
	CodeTooLarge      Code = "too-large"
	CodeTooDeep       Code = "too-deep"
	CodeUnknownType   Code = "unknown-type"
	CodeUnknownField  Code = "unknown-field"
	CodeMissingField  Code = "missing-field"
	CodeRepeated      Code = "repeated"
	CodeWrongType     Code = "wrong-type"
	CodeUnknownValue  Code = "unknown-value"
	CodeRatioRange    Code = "ratio-range"
	CodeShareCount    Code = "share-count"
	CodeNumber        Code = "bad-number"
	CodeDate          Code = "bad-date"
	CodeTime          Code = "bad-time"
	CodeName          Code = "bad-name"
	CodeContradiction Code = "contradiction"
)

// Faults of the event against the log.
const (
	CodeFutureTime           Code = "future-time"
	CodeWrongClock           Code = "wrong-clock"
	CodeConflict             Code = "conflict"
	CodeUnknownEvent         Code = "unknown-event"
	CodeNotRetractable       Code = "not-retractable"
	CodeUnknownCalendar      Code = "unknown-calendar"
	CodeBadCalendar          Code = "bad-calendar"
	CodeUnknownMethodology   Code = "unknown-methodology"
	CodeAlreadyRegistered    Code = "already-registered"
	CodeInconsistentRegister Code = "inconsistent-register"
)

// A Rejection says why an event does not count: a stable code, and a sentence with the way out.
type Rejection struct {
	Code    Code   `json:"code"`
	Message string `json:"message"`
}

// Reject builds a Rejection, formatting its message as fmt.Sprintf does.
func Reject(code Code, format string, args ...any) *Rejection {
	return &Rejection{code, fmt.Sprintf(format, args...)}
}

// Error implements error.
func (r *Rejection) Error() string { return string(r.Code) + ": " + r.Message }

// About returns r with the event that it concerns named in front.
func (r *Rejection) About(t Type, subject string) *Rejection {
	if subject == "" {
		return Reject(r.Code, "%s: %s", t, r.Message)
	}
	return Reject(r.Code, "%s for %s: %s", t, subject, r.Message)
}

// after returns r with a field's path in front. A message without its path starts with
// a space, a colon or, when the fault lies deeper, a dot or bracket.
func (r *Rejection) after(path string) *Rejection { return &Rejection{r.Code, path + r.Message} }
