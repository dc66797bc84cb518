package query

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A supposition puts what-if events through the gate that real ones pass.
type supposition struct {
	offers []numberedOffer
	book   *projections.Book
	// found has the identities that the offers use or retract, each with its record if there is one.
	found map[events.Ref]*events.Record
}

type numberedOffer struct {
	ingest.Offer
	index int
	time  time.Time
}

func newSupposition(texts []json.RawMessage) *supposition {
	s := &supposition{book: projections.NewForChecks(), found: map[events.Ref]*events.Record{}}
	for i, text := range texts {
		offer := numberedOffer{Offer: ingest.Decode(text), index: i}
		if e := offer.Event; e != nil {
			offer.time, s.found[e.Ref] = e.Time, nil
			if retraction, ok := e.Data.(*events.EventRetracted); ok {
				s.found[events.Ref(*retraction)] = nil
			}
		}
		s.offers = append(s.offers, offer)
	}
	slices.SortStableFunc(s.offers, func(a, b numberedOffer) int { return a.time.Compare(b.time) })
	return s
}

func (s *supposition) apply(r *events.Record) {
	s.book.Apply(r)
	if r.Kind == events.RecordAccepted {
		if _, wanted := s.found[r.Event.Ref]; wanted {
			s.found[r.Event.Ref] = r
		}
	}
}

// A storedLog has the shortcuts that spare the checks a pass over the whole log, before the question makes its own.
type storedLog interface {
	replay.Source
	Head() (eventlog.Head, error)
	Find(events.Ref) (*events.Record, error)
	Related([]events.SecurityID) (related []*events.Record, clock time.Time, ok bool)
	Restore(book *projections.Book, earlyEnough func(last events.Seq, clock time.Time) bool) events.Seq
}

// meet finds where the log ends, and the state in which the what-if events meet it.
func (s *supposition) meet(ctx context.Context, w *replay.WhatIf, knownAt time.Time) error {
	if log, stored := w.Log.(storedLog); stored {
		end, clock, err := knownEnd(log, knownAt)
		if err == nil {
			err = s.find(log, end)
		}
		if err != nil {
			return err
		}
		if related, ok := s.related(log, end); ok {
			w.End, w.Clock = end, clock
			return s.foldRelated(w, related)
		}
		s.skip(log, w, knownAt)
	}
	return s.fold(ctx, w, knownAt)
}

// related returns the records, up to one, that the offers' checks read, if the log's index can find them.
func (s *supposition) related(log storedLog, end events.Seq) ([]*events.Record, bool) {
	related, _, ok := log.Related(s.securities())
	// A ranking ties a region's securities together, but no check reads one.
	related = slices.DeleteFunc(related, func(r *events.Record) bool {
		return r.Seq > end || (r.Event != nil && r.Event.Type().Scope() == events.OfRegion)
	})
	return related, ok && projections.Separable(related)
}

func (s *supposition) foldRelated(w *replay.WhatIf, related []*events.Record) (err error) {
	for _, r := range related {
		if r.Kind == events.RecordConfigured {
			if r, err = w.Record(r.Seq); err != nil { // with the what-if's parameters
				return err
			}
		}
		s.book.Apply(r)
	}
	return nil
}

// knownEnd returns the last record that was known at a time, or of all, and the log's clock then.
func knownEnd(log storedLog, knownAt time.Time) (events.Seq, time.Time, error) {
	head, err := log.Head()
	if err != nil || knownAt.IsZero() || !head.Recorded.After(knownAt) {
		return head.Seq, head.Recorded, err
	}
	known, unknown := events.Seq(0), head.Seq
	for known+1 < unknown {
		r, err := log.Record(known + (unknown-known)/2)
		switch {
		case err != nil:
			return 0, knownAt, err
		case r.Recorded.After(knownAt):
			unknown = r.Seq
		default:
			known = r.Seq
		}
	}
	return known, knownAt, nil
}

// find looks up the identities that the offers use or retract, among the records up to one.
func (s *supposition) find(log storedLog, end events.Seq) error {
	for ref := range s.found {
		r, err := log.Find(ref)
		if err != nil {
			return err
		}
		if r != nil && r.Seq <= end {
			s.found[ref] = r
		}
	}
	return nil
}

// securities lists those that the offers, and the events that they retract, are about.
func (s *supposition) securities() (ids []events.SecurityID) {
	add := func(e *events.Event) {
		if e != nil && e.Type().Scope() == events.OfSecurity {
			ids = append(ids, events.SecurityID(e.Subject))
		}
	}
	for _, offer := range s.offers {
		add(offer.Event)
	}
	for _, r := range s.found {
		if r != nil {
			add(r.Event)
		}
	}
	return ids
}

// skip moves the fold on to the latest snapshot that it can use.
func (s *supposition) skip(log storedLog, w *replay.WhatIf, knownAt time.Time) {
	if len(w.Parameters) > 0 {
		return
	}
	book := projections.New()
	if w.End = log.Restore(book, func(_ events.Seq, clock time.Time) bool { return knownAt.IsZero() || !clock.After(knownAt) }); w.End != 0 {
		s.book, w.Clock = book, book.Clock()
	}
}

func (s *supposition) fold(ctx context.Context, w *replay.WhatIf, knownAt time.Time) error {
	for r, err := range w.Records(w.End) {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if !knownAt.IsZero() && r.Recorded.After(knownAt) {
			w.Clock = knownAt
			break
		}
		s.apply(r)
		w.End, w.Clock = r.Seq, s.book.Clock()
	}
	return nil
}

func (s *supposition) add(w *replay.WhatIf, r *events.Record) {
	w.Added = append(w.Added, r)
	r.Seq = w.End + events.Seq(len(w.Added))
	s.apply(r)
}

// admit fails if any event is rejected, since a program could take the answer for that of its whole what-if.
func (s *supposition) admit(ctx context.Context, w *replay.WhatIf, list string) error {
	s.add(w, &events.Record{Kind: events.RecordTick, Recorded: w.Clock})
	gate := ingest.Gate{Book: s.book, Clock: ingest.EventsClock, Find: func(ref events.Ref) (*events.Record, error) { return s.found[ref], nil }}
	horizon := cmp.Or(w.Clock, time.Now()).AddDate(replay.MaxForecastYears, 0, 0)
	var rejected []RejectedWhatIf
	for _, offer := range s.offers {
		if offer.time.After(horizon) {
			offer.Event, offer.Rejection = nil, events.Reject(events.CodeFutureTime,
				"time %s is over %d years past the log's clock; write an earlier one", offer.time.Format(time.RFC3339), replay.MaxForecastYears)
		}
		// Unlike a real event, one that is only supposed may be dated in the future.
		verdict, err := gate.Admit(offer.Offer, offer.time)
		switch r := verdict.Record; {
		case cmp.Or(err, ctx.Err()) != nil:
			return cmp.Or(err, ctx.Err())
		case r == nil: // a duplicate
		case r.Rejection != nil:
			rejected = append(rejected, RejectedWhatIf{list, offer.index, *r.Rejection})
		default:
			s.add(w, r)
		}
	}
	if len(rejected) == 0 {
		return nil
	}
	slices.SortFunc(rejected, func(a, b RejectedWhatIf) int { return cmp.Compare(a.Index, b.Index) })
	failure := fail(BadRequest, "%s[%d] is rejected: %s", list, rejected[0].Index, &rejected[0].Rejection)
	failure.Rejected = rejected
	return failure
}
