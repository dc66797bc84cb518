// Package revision lets a release with corrected rules take over a log that other rules wrote.
//
// The fold always runs this release's rules, so it cannot say what an earlier revision published. That
// is data: a [Ledger] reads it from the notices, and [Ledger.Records] writes it into the log when the
// new revision takes over. The fold goes on from those records, and announces each difference as a
// change. [Resolve] gives the fold today's defaults in place of those that an earlier revision recorded.
//
// docs/upgrading.md is its manual.
package revision

import (
	"fmt"

	"github.com/floatbook/floatbook/events"
)

// First is the revision of a log whose settings name none.
const First = 1

// Current is the revision of this release's rules. Raise it in any release that gives other notices for
// the same events. It is a variable only so that tests can stand in for a later release.
var Current = 2

// Of returns the revision of the release that made some settings.
func Of(settings *events.Settings) int { return max(settings.Revision, First) }

// TooNew is the error for a log under a later revision than this release's.
func TooNew(number int) error {
	return fmt.Errorf("the log is under rules revision %d and this release has revision %d; use a newer floatbook", number, Current)
}

// A Status says whether this release's fold gives the notices that a log has published.
type Status struct {
	// Number is the revision in force.
	Number int `json:"number"`
	// Since is the record with which it took over, or 0 if the log began under it.
	Since events.Seq `json:"since"`
}

// Outdated reports whether this release must take the log over before it adds to it.
func (s Status) Outdated() bool { return s.Number != Current }

// After returns the status once a record is in the log.
func (s Status) After(r *events.Record) Status {
	switch {
	case r.Kind == events.RecordRevised:
		return Status{Number: r.Revision.Number, Since: r.Seq}
	case r.Seq == 1 && r.Settings != nil:
		return Status{Number: Of(r.Settings)}
	}
	return s
}
