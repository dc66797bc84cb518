package ask

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/intake"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A View is how a request wants the log read. The zero View is the whole log, as published.
type View struct {
	KnownAt    Moment            `json:"known_at,omitzero" jsonschema_description:"Use only what was recorded by this time. A date means the end of that day in UTC."`
	Restated   bool              `json:"restated,omitzero" jsonschema_description:"Leave out retracted events, and take the rest as if each had come on time."`
	With       []json.RawMessage `json:"with,omitempty" query:"-" jsonschema_description:"What-if events, as in /v1/event.schema.json, learned after the end of the log and never stored."`
	Parameters events.Parameters `json:"parameters,omitempty" query:"-" jsonschema_description:"What-if parameters by full name, laid over those in the log."`
}

// resolve lays the view's what-ifs over a log. list is the name under which the request has the events.
func (v View) resolve(ctx context.Context, log replay.Source, list string) (replay.Side, error) {
	side := replay.Side{Source: log, View: replay.View{KnownAt: v.KnownAt.Last(), Restated: v.Restated}}
	if len(v.With) == 0 && len(v.Parameters) == 0 {
		return side, nil
	}
	if _, err := projections.Parameters(v.Parameters); err != nil {
		return side, fail(BadRequest, "%.2000s", err)
	}
	whatIf := &replay.WhatIf{Log: log, Parameters: v.Parameters}
	if side.Source = whatIf; len(v.With) == 0 {
		return side, nil
	}
	s := newSupposition(v.With)
	if err := s.fold(ctx, whatIf, side.KnownAt); err != nil {
		return side, err
	}
	side.KnownAt = time.Time{} // the what-if's own log ends there
	return side, s.admit(ctx, whatIf, list)
}

// A supposition puts what-if events through the gate that real ones pass.
type supposition struct {
	offers []numberedOffer
	book   *projections.Book
	// found has the identities that the offers use or retract, each with its record if there is one.
	found map[events.Ref]*events.Record
}

type numberedOffer struct {
	intake.Offer
	index int
	time  time.Time
}

func newSupposition(texts []json.RawMessage) *supposition {
	s := &supposition{book: projections.NewForChecks(), found: map[events.Ref]*events.Record{}}
	for i, text := range texts {
		offer := numberedOffer{Offer: intake.Decode(text), index: i}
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
	if s.book.Apply(r); r.Kind == events.RecordAccepted {
		if _, wanted := s.found[r.Event.Ref]; wanted {
			s.found[r.Event.Ref] = r
		}
	}
}

// A storedLog can skip to a snapshot, and find an event that came before it.
type storedLog interface {
	Restore(book *projections.Book, earlyEnough func(last events.Seq, clock time.Time) bool) events.Seq
	Find(events.Ref) (*events.Record, error)
}

// skip moves the fold on to the latest snapshot that it can use.
func (s *supposition) skip(w *replay.WhatIf, knownAt time.Time) error {
	log, stored := w.Log.(storedLog)
	if !stored || len(w.Parameters) > 0 {
		return nil
	}
	book := projections.New()
	if w.End = log.Restore(book, func(_ events.Seq, clock time.Time) bool { return knownAt.IsZero() || !clock.After(knownAt) }); w.End == 0 {
		return nil
	}
	s.book, w.Clock = book, book.Clock()
	for ref := range s.found {
		r, err := log.Find(ref)
		if err != nil {
			return err
		}
		if r != nil && r.Seq <= w.End {
			s.found[ref] = r
		}
	}
	return nil
}

// fold finds where the log ends, and the state in which the what-if events meet it.
func (s *supposition) fold(ctx context.Context, w *replay.WhatIf, knownAt time.Time) error {
	if err := s.skip(w, knownAt); err != nil {
		return err
	}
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
	s.add(w, &events.Record{Kind: events.RecordTick, Recorded: w.Clock})
	return nil
}

func (s *supposition) add(w *replay.WhatIf, r *events.Record) {
	w.Added = append(w.Added, r)
	r.Seq = w.End + events.Seq(len(w.Added))
	s.apply(r)
}

// admit fails if any event is rejected, since a program could take the answer for that of its whole what-if.
func (s *supposition) admit(ctx context.Context, w *replay.WhatIf, list string) error {
	gate := intake.Gate{Book: s.book, Clock: intake.EventsClock, Find: func(ref events.Ref) (*events.Record, error) { return s.found[ref], nil }}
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
