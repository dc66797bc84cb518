package events

import (
	"cmp"
	"time"

	"github.com/floatbook/floatbook/calendar"
)

// A Seq is a record's place in the log, from 1.
type Seq uint64

// A RecordKind is what a record holds. The values are stored.
type RecordKind uint8

// The kinds of record.
const (
	// RecordAccepted is an event that counts, or that waits for its security.
	RecordAccepted RecordKind = 1
	// RecordRejected is bad input. It is kept and counts for nothing.
	RecordRejected RecordKind = 2
	// RecordTick is the passing of time under the wall clock.
	RecordTick RecordKind = 3
	// RecordResumed is the processor's return from an outage.
	RecordResumed RecordKind = 4
	// RecordConfigured is the parameters and built-in calendars in use from here on.
	RecordConfigured RecordKind = 5
	// RecordRevised is a revision of the rules taking over.
	RecordRevised RecordKind = 6
	// RecordPublished is what subscribers had been told of one security by then.
	RecordPublished RecordKind = 7
)

// A Record is one entry of the log. Everything that floatbook says is a function of the records.
type Record struct {
	Seq  Seq
	Kind RecordKind
	// Recorded is when the log knew. It never goes back, and only accepted events and ticks move it on.
	Recorded time.Time

	Raw       []byte     // accepted and rejected: the bytes as they came
	Event     *Event     // accepted
	Retracts  *Target    // accepted event.retracted
	Rejection *Rejection // rejected
	Returned  time.Time  // resumed: nothing can have been announced between the outage and this instant
	Settings  *Settings  // configured
	Revision  *Revision  // revised
	Published *Published // published
	Confirms  *Target    // accepted event.confirmed
}

// Target returns the record that a retraction or a confirmation is about, or nil.
func (r *Record) Target() *Target { return cmp.Or(r.Retracts, r.Confirms) }

// SetTarget sets Confirms if the record's event is a confirmation, and otherwise Retracts.
func (r *Record) SetTarget(target *Target) {
	if _, confirms := r.Event.Data.(*EventConfirmed); confirms {
		r.Confirms = target
	} else {
		r.Retracts = target
	}
}

// A Target is the record that a retraction withdraws, or that a confirmation vouches for.
type Target struct {
	Seq     Seq    `json:"seq"`
	Type    Type   `json:"type"`
	Subject string `json:"subject"`
}

// Settings is all that a calculation takes from outside the events. The log holds
// it so that a later configuration or release does not alter what was published.
type Settings struct {
	Parameters Parameters                            `json:"parameters"`
	Calendars  map[calendar.Name]calendar.Definition `json:"calendars"`
	// Revision is that of the rules whose defaults these are. Zero stands for the first.
	Revision int `json:"revision,omitzero"`
	// Overrides are the values among Parameters that the user gave. They alone outlast the revision.
	Overrides Parameters `json:"overrides,omitempty"`
}

// Parameters holds the values of named parameters, each in order of date.
type Parameters map[ParameterName][]DatedValue

// A ParameterName is a methodology, a dot and a name, such as "ftse-uk.headroom_step".
type ParameterName string

// A DatedValue is a parameter's value from a day on, as written. The zero day means from the start.
type DatedValue struct {
	From  calendar.Day `json:"from,omitzero"`
	Value string       `json:"value"`
}
