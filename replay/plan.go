package replay

import (
	"context"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
)

// A source may have any of these optional methods. They make an answer quicker, and never change it.
type (
	withBare interface {
		// Bare is Records, with no more in each record than the fold reads. A record and its
		// event may be written over once the loop has moved on; what they point to is not.
		Bare(after events.Seq) records
	}
	withIndex interface {
		// Related returns in order the bare records that may bear on some securities, and the log's clock, if it can.
		Related([]events.SecurityID) (related []*events.Record, clock time.Time, ok bool)
	}
	withSnapshots interface {
		// Restore puts an empty book in the state of the latest snapshot that is early enough, and returns its last record, or 0.
		Restore(book *projections.Book, earlyEnough func(last events.Seq, clock time.Time) bool) events.Seq
	}
)

// A need says which part of the fold a query reads. The zero need is all of it.
type need struct {
	// ownOnly says that only the securities that the query names are read, if it names any.
	ownOnly bool
	// since is an instant before which no notice, trace or end of a day matters.
	since time.Time
}

// logsEnd is the since of a query about the log's end and what may follow.
var logsEnd = time.Date(9999, time.January, 1, 0, 0, 0, 0, time.UTC)

// plan returns the fewest records of a view that meet the run's need, having first moved its book on to a snapshot if one helps.
// It also returns that snapshot's last record, or 0.
func (r *run) plan(ctx context.Context, source Source, q Query) (records, events.Seq) {
	log, overlay := source, &WhatIf{}
	if whatIf, ok := source.(*WhatIf); ok {
		log, overlay = whatIf.Log, whatIf
	}
	if indexed, ok := log.(withIndex); ok && r.ownOnly && len(q.Securities) > 0 && len(overlay.Added) == 0 && !q.Restated {
		if related, clock, ok := indexed.Related(q.Securities); ok && projections.Separable(related) {
			return q.over(ctx, overlay.over(ticking(related, clock), 0)), 0
		}
	}
	var after events.Seq
	if saved, ok := log.(withSnapshots); ok && !r.since.IsZero() && !r.unrevised {
		after = saved.Restore(r.book, func(last events.Seq, clock time.Time) bool {
			return clock.Before(r.since) && (q.KnownAt.IsZero() || !clock.After(q.KnownAt)) && !overlay.supposes(last)
		})
	}
	return q.over(ctx, overlay.over(bare(log, after), after)), after
}

// bare yields a source's records after a place as bare records if it has them, and otherwise whole.
func bare(source Source, after events.Seq) records {
	if quick, ok := source.(withBare); ok {
		return quick.Bare(after)
	}
	return source.Records(after)
}

// ticking yields some of a log's records, with ticks where those left out had moved its clock on.
func ticking(some []*events.Record, clock time.Time) records {
	return func(yield func(*events.Record, error) bool) {
		for _, r := range some {
			if (r.Kind != events.RecordAccepted && !yield(tick(r.Recorded), nil)) || !yield(r, nil) {
				return
			}
		}
		yield(tick(clock), nil)
	}
}
