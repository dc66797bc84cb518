package replay

import (
	"context"
	"fmt"
	"iter"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/effort"
)

// A View chooses the records that the fold is fed. The zero View is the whole log, as published.
type View struct {
	// KnownAt leaves out what was recorded after it, if it is not zero.
	KnownAt time.Time `json:"known_at,omitzero"`
	// Restated leaves out retracted events and takes the rest in order of time,
	// under the latest settings: every fact as if it had come right and on time.
	Restated bool `json:"restated,omitzero"`
}

type records = iter.Seq2[*events.Record, error]

func (v View) records(ctx context.Context, source Source) records {
	return v.over(ctx, source.Records(0))
}

// Records yields the records that the fold is fed, in the order in which it takes them. A record may have
// no more in it than the fold reads, and it and its event may be written over once the loop has moved on.
func (v View) Records(ctx context.Context, source Source) iter.Seq2[*events.Record, error] {
	return v.over(ctx, bare(source, 0))
}

func (v View) over(ctx context.Context, log records) records {
	known := whileWanted(ctx, log)
	if !v.KnownAt.IsZero() {
		known = knownAt(known, v.KnownAt)
	}
	if v.Restated {
		return restated(known)
	}
	return known
}

func tick(at time.Time) *events.Record { return &events.Record{Kind: events.RecordTick, Recorded: at} }

// knownAt ends the log at an instant, with its clock at that instant if the log went on.
func knownAt(log records, at time.Time) records {
	return func(yield func(*events.Record, error) bool) {
		for r, err := range log {
			if err == nil && r.Recorded.After(at) {
				yield(tick(at), nil)
				return
			}
			if !yield(r, err) {
				return
			}
		}
	}
}

// whileWanted ends the log with the context's error once that is done, or at a retraction that would be lost.
func whileWanted(ctx context.Context, log records) records {
	return func(yield func(*events.Record, error) bool) {
		const atOnce = 1024
		count := 0
		for r, err := range log {
			count++
			if err == nil && count%atOnce == 0 {
				err = effort.Spend(ctx, atOnce)
			}
			if err == nil {
				err = ctx.Err()
			}
			if err == nil && lacksTarget(r) {
				err = fmt.Errorf("record %d is an event.retracted with no Retracts, so it would withdraw nothing; build the log with replay.FromEvents", r.Seq)
			}
			if !yield(r, err) || err != nil {
				return
			}
		}
	}
}

// lacksTarget reports whether a record is a retraction that was built by hand and never linked to its target.
func lacksTarget(r *events.Record) bool {
	if r.Kind != events.RecordAccepted || r.Retracts != nil {
		return false
	}
	_, retracts := r.Event.Data.(*events.EventRetracted)
	return retracts
}
