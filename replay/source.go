package replay

import (
	"fmt"
	"iter"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/seal"
)

// A Source is a log at one point: it gives the same records however often it is read.
type Source interface {
	// Records yields the records after a place, in order. It stops after an error.
	Records(after events.Seq) iter.Seq2[*events.Record, error]
	// Record returns the record at a place.
	Record(events.Seq) (*events.Record, error)
}

// Records is a [Source] in memory. Each record's Seq is its index plus one.
// To make a log from events, use [FromEvents], which also links each retraction to its target.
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
	_, err := seal.Notice(n, func(seq events.Seq) (events.Ref, error) { return refOf(record(seq)) })
	return err
}
