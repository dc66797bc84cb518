// Package ingest decides what enters a log.
//
// [Decode] turns bytes into an [Offer]. [Gate.Admit] then drops a duplicate, rejects bad input or a
// conflict, and accepts the rest. It gives the record its recorded time and its number, hands it to a
// [Store], and folds it, so that the next offer is checked against it.
//
// The live processor, a [FileReader] and a what-if all use a Gate, and differ only in their Store.
// The same events therefore give the same log, whichever way they come.
package ingest

import (
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/projections"
)

// A Clock is the source of recorded times.
type Clock string

// The clocks.
const (
	// WallClock records the time at which JetStream took an event.
	WallClock Clock = "wall"
	// EventsClock records the event's own time. It is for loading history and for back-tests.
	EventsClock Clock = "events"
)

// clockSkew is how far ahead of the real clock an event's time may be.
const clockSkew = 5 * time.Minute

// An Offer is the bytes of one event, with the decoded event or the reason why they do not decode.
type Offer struct {
	Raw       []byte
	Event     *events.Event
	Rejection *events.Rejection
}

// Decode makes an offer. It needs no state, so it can run ahead of the gate on another core.
func Decode(raw []byte) Offer {
	event, rejection := events.Decode(raw)
	return Offer{raw, event, rejection}
}

// A Store keeps the records of a [Gate].
type Store interface {
	// Last returns the number of the last record, or 0.
	Last() events.Seq
	// Add keeps the next record.
	Add(*events.Record)
	// Find returns the accepted record with an identity, or nil.
	Find(events.Ref) (*events.Record, error)
}

// A Gate admits, numbers and folds the records of one log.
type Gate struct {
	// Book is the fold of the log so far.
	Book  *projections.Book
	Clock Clock
	Store Store
}

// A Verdict is what became of an offer.
type Verdict struct {
	// Record is what was appended, accepted or rejected. It is nil for a duplicate.
	Record *events.Record
	// Late says that the events clock has passed the event's time, so that it is known later than it was public.
	Late   bool
	Effect projections.Effect
}

// Admit appends an offer that was received at a real time, unless it is a duplicate. An error is the store's, never the offer's.
func (g *Gate) Admit(offer Offer, received time.Time) (Verdict, error) {
	verdict, err := g.judge(offer, received)
	if verdict.Record != nil {
		verdict.Effect = g.Append(verdict.Record)
	}
	return verdict, err
}

// Append numbers, stores and folds a record that needs no checks, such as a tick.
func (g *Gate) Append(record *events.Record) projections.Effect {
	record.Seq = g.Store.Last() + 1
	g.Store.Add(record)
	return g.Book.Apply(record)
}

func (g *Gate) judge(offer Offer, received time.Time) (Verdict, error) {
	record := &events.Record{Kind: events.RecordRejected, Recorded: g.Book.Clock(), Raw: offer.Raw, Rejection: offer.Rejection}
	e := offer.Event
	if e == nil {
		return Verdict{Record: record}, nil
	}
	var target *events.Target
	first, err := g.Store.Find(e.Ref)
	switch {
	case err != nil:
		return Verdict{}, err
	case first != nil && isDuplicate(offer, first):
		return Verdict{}, nil
	case first != nil:
		record.Rejection = events.Reject(events.CodeConflict,
			"source %q has used id %q for another %s event; give this one a new id, and retract the other if it was wrong",
			e.Source, e.ID, first.Event.Type()).About(e.Type(), e.Subject)
	default:
		if target, record.Rejection, err = g.check(e, received); err != nil {
			return Verdict{}, err
		}
	}
	if record.Rejection != nil {
		return Verdict{Record: record}, nil //nolint:nilerr // a rejection is a verdict, not a fault of the log
	}
	at := received
	if g.Clock == EventsClock {
		at = e.Time
	}
	late := g.Clock == EventsClock && at.Before(record.Recorded)
	if at.After(record.Recorded) {
		record.Recorded = at.UTC()
	}
	record.Kind, record.Event = events.RecordAccepted, e
	record.SetTarget(target)
	return Verdict{Record: record, Late: late}, nil
}

// routine reports whether an event is accepted whatever the log holds, provided that its identity is new.
func routine(e *events.Event, received time.Time) bool {
	return facts.IsDaily(e.Data) && e.Time.Sub(received) <= clockSkew
}

func (g *Gate) check(e *events.Event, received time.Time) (*events.Target, *events.Rejection, error) {
	reject := func(code events.Code, format string, args ...any) (*events.Target, *events.Rejection, error) {
		return nil, events.Reject(code, format, args...).About(e.Type(), e.Subject), nil
	}
	if e.Time.Sub(received) > clockSkew {
		return reject(events.CodeFutureTime, "time %s is over five minutes ahead of the real clock; "+
			"write when the fact became public, and put a later day in data.effective", e.Time.Format(time.RFC3339))
	}
	switch e.Data.(type) {
	case *events.ClockAdvanced:
		if g.Clock != EventsClock {
			return reject(events.CodeWrongClock, "the processor runs on the wall clock; leave the event out, or serve with --clock events")
		}
	case *events.EventRetracted, *events.EventConfirmed:
		named, _ := e.Names()
		_, confirms := e.Data.(*events.EventConfirmed)
		target, err := g.Store.Find(named)
		switch {
		case err != nil:
			return nil, nil, err
		case target == nil:
			return reject(events.CodeUnknownEvent, "the log has no event with source %q and id %q; check both, or send that event first", named.Source, named.ID)
		case confirms && target.Event.Type().Scope() != events.OfSecurity:
			return reject(events.CodeContradiction, `an event of type %s has no alert to clear; name one that "floatbook alerts" lists`, target.Event.Type())
		case target.Event.Type().Scope() == events.NoSubject:
			return reject(events.CodeNotRetractable, "an event of type %s cannot be taken back; to restore a fact, send it again with a new id", target.Event.Type())
		}
		return &events.Target{Seq: target.Seq, Type: target.Event.Type(), Subject: target.Event.Subject}, nil, nil
	}
	return nil, g.Book.Check(e), nil
}
