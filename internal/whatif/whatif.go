// Package whatif adds events to a [replay.WhatIf]. They pass the same gate as real events, and are never stored.
package whatif

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A Rejection is an event that the log would not take, with its index in the list that was given.
type Rejection struct {
	Index int
	events.Rejection
}

// Add appends events, in order of time, to the log as it was known at a time or, with the zero time, to the whole log.
// It returns the rejected ones in the order given. If there are any, the what-if must not be used.
func Add(ctx context.Context, w *replay.WhatIf, texts []json.RawMessage, knownAt time.Time) ([]Rejection, error) {
	return AddWithValues(ctx, w, texts, Values{}, knownAt)
}

// AddWithValues is [Add] for the events in texts and those that the values stand for. A value that cannot be used gives a [ValueError].
func AddWithValues(ctx context.Context, w *replay.WhatIf, texts []json.RawMessage, values Values, knownAt time.Time) ([]Rejection, error) {
	b := &builder{whatIf: w, book: projections.NewForChecks(), found: map[events.Ref]*events.Record{}}
	for _, text := range texts {
		b.offers = append(b.offers, b.offer(text))
	}
	if values.Changes() {
		w.Follow = values.Security
	}
	if err := b.loadState(ctx, knownAt); err != nil {
		return nil, err
	}
	if values.Changes() {
		offers, err := b.offersOf(values)
		if err != nil {
			return nil, err
		}
		b.offers = append(b.offers, offers...)
	}
	for i := range b.offers {
		b.offers[i].index = i
	}
	inOrderGiven := slices.Clone(b.offers)
	slices.SortStableFunc(b.offers, func(a, b numberedOffer) int { return a.time.Compare(b.time) })
	rejected, err := b.admit(ctx)
	for _, r := range rejected {
		if field := inOrderGiven[r.Index].field; field != "" {
			return nil, &ValueError{field, errors.New(r.Message)}
		}
	}
	return rejected, err
}

// A builder is the [ingest.Store] of a what-if.
type builder struct {
	whatIf *replay.WhatIf
	offers []numberedOffer
	book   *projections.Book
	// found has the identities that the offers use or retract, each with its record if there is one.
	found map[events.Ref]*events.Record
}

type numberedOffer struct {
	ingest.Offer
	index int
	time  time.Time
	// field names the value that the offer stands for, if it stands for one.
	field string
}

// offer decodes an event, and notes the identities that its checks will look for.
func (b *builder) offer(text []byte) numberedOffer {
	offer := numberedOffer{Offer: ingest.Decode(text)}
	if e := offer.Event; e != nil {
		offer.time, b.found[e.Ref] = e.Time, nil
		if target, names := e.Names(); names {
			b.found[target] = nil
		}
	}
	return offer
}

func (b *builder) Last() events.Seq { return b.whatIf.End + events.Seq(len(b.whatIf.Added)) }

func (b *builder) Find(ref events.Ref) (*events.Record, error) { return b.found[ref], nil }

func (b *builder) Add(r *events.Record) {
	b.whatIf.Added = append(b.whatIf.Added, r)
	b.remember(r)
}

func (b *builder) remember(r *events.Record) {
	if r.Kind == events.RecordAccepted {
		if _, wanted := b.found[r.Event.Ref]; wanted {
			b.found[r.Event.Ref] = r
		}
	}
}

// A storedLog has an index and snapshots, so that the checks need not read the whole log.
type storedLog interface {
	replay.Source
	Head() (eventlog.Head, error)
	Find(events.Ref) (*events.Record, error)
	Outline([]events.SecurityID) (outline []*events.Record, whole func(*events.Record) (*events.Record, error), clock time.Time, ok bool)
	Restore(book *projections.Book, earlyEnough func(last events.Seq, clock time.Time) bool) events.Seq
}

// loadState finds where the log ends, and folds as much of it as the checks of the offers read.
func (b *builder) loadState(ctx context.Context, knownAt time.Time) error {
	if log, stored := b.whatIf.Log.(storedLog); stored {
		end, clock, err := knownEnd(log, knownAt)
		if err == nil {
			err = b.lookUp(log, end)
		}
		if err != nil {
			return err
		}
		if related, whole, ok := b.related(log, end); ok {
			b.whatIf.End, b.whatIf.Clock = end, clock
			return b.foldRelated(related, whole)
		}
		b.restore(log, knownAt)
	}
	return b.fold(ctx, knownAt)
}

// related outlines the records, up to one, that the offers' checks read, if the log's index can find them.
func (b *builder) related(log storedLog, end events.Seq) ([]*events.Record, func(*events.Record) (*events.Record, error), bool) {
	if slices.ContainsFunc(b.offers, numberedOffer.classifiesEverywhere) {
		return nil, nil, false
	}
	related, whole, _, ok := log.Outline(b.securities())
	// A ranking ties a region's securities together, but no check reads one.
	related = slices.DeleteFunc(related, func(r *events.Record) bool {
		return r.Seq > end || (r.Event != nil && r.Event.Type().Scope() == events.OfRegion)
	})
	return related, whole, ok && projections.Separable(related)
}

func (b *builder) foldRelated(related []*events.Record, whole func(*events.Record) (*events.Record, error)) error {
	for _, outlined := range related {
		r, err := whole(outlined)
		if err != nil {
			return err
		}
		if r.Kind == events.RecordConfigured {
			if r, err = b.whatIf.Record(r.Seq); err != nil { // with the what-if's parameters
				return err
			}
		}
		b.book.Apply(r)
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

// lookUp finds the identities that the offers use or retract, among the records up to one.
func (b *builder) lookUp(log storedLog, end events.Seq) error {
	for ref := range b.found {
		r, err := log.Find(ref)
		if err != nil {
			return err
		}
		if r != nil && r.Seq <= end {
			b.found[ref] = r
		}
	}
	return nil
}

// securities lists those that the offers, and the events that they retract, are about.
func (b *builder) securities() (ids []events.SecurityID) {
	add := func(e *events.Event) {
		if e == nil {
			return
		}
		if classified, ok := e.Data.(*events.HolderClassified); ok && classified.Security != "" {
			ids = append(ids, classified.Security)
		} else if e.Type().Scope() == events.OfSecurity {
			ids = append(ids, events.SecurityID(e.Subject))
		}
	}
	if b.whatIf.Follow != "" {
		ids = append(ids, b.whatIf.Follow)
	}
	for _, offer := range b.offers {
		add(offer.Event)
	}
	for _, r := range b.found {
		if r != nil {
			add(r.Event)
		}
	}
	return ids
}

// restore moves the fold on to the latest snapshot that it can use.
func (b *builder) restore(log storedLog, knownAt time.Time) {
	if len(b.whatIf.Parameters) > 0 {
		return
	}
	book := projections.New()
	b.whatIf.End = log.Restore(book, func(_ events.Seq, clock time.Time) bool { return knownAt.IsZero() || !clock.After(knownAt) })
	if b.whatIf.End != 0 {
		b.book, b.whatIf.Clock = book, book.Clock()
	}
}

func (b *builder) fold(ctx context.Context, knownAt time.Time) error {
	for r, err := range b.whatIf.Records(b.whatIf.End) {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if !knownAt.IsZero() && r.Recorded.After(knownAt) {
			b.whatIf.Clock = knownAt
			break
		}
		b.book.Apply(r)
		b.remember(r)
		b.whatIf.End, b.whatIf.Clock = r.Seq, b.book.Clock()
	}
	return nil
}

func (b *builder) admit(ctx context.Context) ([]Rejection, error) {
	gate := ingest.Gate{Book: b.book, Clock: ingest.EventsClock, Store: b}
	gate.Append(&events.Record{Kind: events.RecordTick, Recorded: b.whatIf.Clock})
	horizon := cmp.Or(b.whatIf.Clock, time.Now()).AddDate(replay.MaxForecastYears, 0, 0)
	var rejected []Rejection
	var accepted []numberedOffer
	for _, offer := range b.offers {
		if offer.time.After(horizon) {
			offer.Event, offer.Rejection = nil, events.Reject(events.CodeFutureTime,
				"time %s is over %d years past the log's clock; write an earlier one", offer.time.Format(time.RFC3339), replay.MaxForecastYears)
		}
		// Unlike a real event, a what-if event may be dated in the future.
		verdict, err := gate.Admit(offer.Offer, offer.time)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if r := verdict.Record; r != nil && r.Rejection != nil {
			rejected = append(rejected, Rejection{offer.index, *r.Rejection})
		} else if r != nil {
			accepted = append(accepted, offer)
		}
	}
	// What an event names may come later in the what-if, and may be missing only because it was rejected.
	if len(rejected) == 0 {
		rejected = b.inVain(accepted)
	}
	slices.SortFunc(rejected, func(a, b Rejection) int { return cmp.Compare(a.Index, b.Index) })
	return rejected, nil
}
