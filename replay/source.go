// Package replay runs the fold over a source of records, to say what the weights were, or will be, on any day.
package replay

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"iter"

	"github.com/floatbook/floatbook/events"
)

// A Source is a log at one point: it gives the same records however often it is read.
type Source interface {
	// Records yields the records after a place, in order. It stops after an error.
	Records(after events.Seq) iter.Seq2[*events.Record, error]
	// Record returns the record at a place.
	Record(events.Seq) (*events.Record, error)
}

// Records is a [Source] in memory. Each record's Seq is its index plus one.
type Records []*events.Record

// Records implements [Source].
func (rs Records) Records(after events.Seq) iter.Seq2[*events.Record, error] {
	return func(yield func(*events.Record, error) bool) {
		for _, r := range rs[min(int(after), len(rs)):] {
			if !yield(r, nil) {
				return
			}
		}
	}
}

// Record implements [Source].
func (rs Records) Record(seq events.Seq) (*events.Record, error) {
	if seq == 0 || int(seq) > len(rs) {
		return nil, fmt.Errorf("there is no record %d", seq)
	}
	return rs[seq-1], nil
}

// Seal makes a notice from the fold ready to send: it names its causes and gives it its id.
func Seal(n *events.Notice, record func(events.Seq) (*events.Record, error)) error {
	if err := name(n.Data.Causes, record); err != nil {
		return err
	}
	n.ID = ""
	content, err := json.Marshal(n)
	if err != nil {
		return err
	}
	digest := sha256.Sum256(content)
	n.ID = fmt.Sprintf("%d-%x", n.Data.Sequence, digest[:8])
	return nil
}

// name reads from the log the identities of causes that the fold knows by their place.
func name(causes []events.Cause, record func(events.Seq) (*events.Record, error)) error {
	for i := range causes {
		r, err := record(causes[i].Seq)
		if err != nil {
			return err
		}
		causes[i].Ref = r.Event.Ref
	}
	return nil
}
