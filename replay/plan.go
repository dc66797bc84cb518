package replay

import (
	"context"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/effort"
	"github.com/floatbook/floatbook/internal/calc/ranks"
	"github.com/floatbook/floatbook/internal/calc/seal"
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
		// Outline returns in order the bare records that may bear on some securities, and the log's clock, if it can.
		// A long register is empty until it has gone through whole.
		Outline([]events.SecurityID) (outline []*events.Record, whole func(*events.Record) (*events.Record, error), clock time.Time, ok bool)
		// Rankings returns those that reviews had made by an instant, if it can.
		Rankings(by time.Time) (made []ranks.Ranking, ok bool)
		// Foreseen returns at least the rankings of a forecast from the log's end through a day. It may have them from an earlier call.
		Foreseen(day calendar.Day, forecast func(calendar.Day) ([]ranks.Ranking, error)) ([]ranks.Ranking, error)
	}
	withIdentities interface {
		// Identity returns the source and id of a record's event, if it can without reading the record.
		Identity(events.Seq) (events.Ref, bool)
	}
	withLiveFold interface {
		// Borrowed returns the fold of the whole log and its last record, or nil. The log's writer waits until it is given back.
		Borrowed() (book *projections.Book, last events.Seq, giveBack func())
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
		if related, whole, clock, ok := indexed.Outline(q.Securities); ok && r.separate(source, q, related, clock) {
			return q.over(ctx, overlay.over(ticking(related, whole, clock), 0)), 0
		}
	}
	var after events.Seq
	if saved, ok := log.(withSnapshots); ok && !r.since.IsZero() && !r.unrevised {
		after = saved.Restore(r.book, func(last events.Seq, clock time.Time) bool {
			early := clock.Before(r.since) && (q.KnownAt.IsZero() || !clock.After(q.KnownAt)) && !overlay.supposes(last)
			return early && effort.Spend(ctx, int(last)) == nil // after an error the first record ends the run
		})
	}
	return q.over(ctx, overlay.over(bare(log, after), after)), after
}

// borrow gives the run the processor's own fold, if the source has that and it answers the query as it stands.
// The run must then only read it, and soon give it back. It returns nil if the run must fold for itself.
func (r *run) borrow(source Source, q Query, day calendar.Day) (giveBack func()) {
	live, ok := source.(withLiveFold)
	if !ok {
		return nil
	}
	book, last, giveBack := live.Borrowed()
	if book == nil {
		return nil
	}
	_, pastEnds, err := pastEnd(source)
	if err != nil || pastEnds > last || q.View != (View{}) || day != 0 || q.check() != nil || book.Clock().IsZero() {
		giveBack()
		return nil
	}
	r.book, r.clock = book, book.Clock()
	return giveBack
}

// A glimpse is what a query needs of a book once it has read the exchanges.
type glimpse struct {
	waiting int
	// unknown is the error of [Query.checkAnswered], if the book does not follow all that is asked about.
	unknown error
}

// glance is readOn for a query that reads the book only once. That may be the processor's own, so the run has none afterwards.
func (r *run) glance(ctx context.Context, source Source, q Query, day calendar.Day, read reader) (glimpse, error) {
	defer func() { r.book = nil }()
	if giveBack := r.borrow(source, q, day); giveBack != nil {
		defer giveBack()
		for exchange, today := range r.book.Exchanges() {
			read(exchange, today)
		}
	} else if err := r.readOn(ctx, source, q, day, read); err != nil {
		return glimpse{}, err
	}
	return glimpse{r.waiting(q), q.checkAnswered(day, func(id events.SecurityID) bool { return r.book.Follows(id, q.Methodologies) })}, nil
}

// nameCauses gives causes their events' identities.
func nameCauses(causes []events.Cause, source Source) error {
	return seal.NameCauses(causes, func(seq events.Seq) (events.Ref, error) {
		if quick, ok := source.(withIdentities); ok {
			if ref, known := quick.Identity(seq); known {
				return ref, nil
			}
		}
		return refOf(source.Record(seq))
	})
}

// refOf returns the identity of a record that was read, or the error in reading it.
func refOf(r *events.Record, err error) (events.Ref, error) {
	if err != nil {
		return events.Ref{}, err
	}
	return r.Event.Ref, nil
}

// bare yields a source's records after a place as bare records if it has them, and otherwise whole.
func bare(source Source, after events.Seq) records {
	if quick, ok := source.(withBare); ok {
		return quick.Bare(after)
	}
	return source.Records(after)
}

// ticking yields some of a log's records, each made whole in its turn, with ticks where those left out had moved its clock on.
func ticking(some []*events.Record, whole func(*events.Record) (*events.Record, error), clock time.Time) records {
	return func(yield func(*events.Record, error) bool) {
		for _, outlined := range some {
			r, err := whole(outlined)
			if err != nil {
				yield(nil, err)
				return
			}
			if (r.Kind != events.RecordAccepted && !yield(tick(r.Recorded), nil)) || !yield(r, nil) {
				return
			}
		}
		yield(tick(clock), nil)
	}
}
