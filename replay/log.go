package replay

import (
	"bytes"
	"context"
	"encoding/json"
	"iter"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
)

// An EventStatus is what has become of a stored event.
type EventStatus string

// The statuses. An event has exactly one.
const (
	Accepted  EventStatus = "accepted"  // it counts
	Rejected  EventStatus = "rejected"  // it was bad input
	Waiting   EventStatus = "waiting"   // its security is not registered yet
	Retracted EventStatus = "retracted" // a later event withdrew it
)

// A LogFilter chooses stored events. An empty list or a zero value lets all through.
type LogFilter struct {
	// Securities matches the subject, and the retractions of events with that subject.
	Securities []events.SecurityID
	Types      []events.Type
	Sources    []string
	Statuses   []EventStatus
	// From and To bound the event's time, inclusively. A rejected event that has none goes by its recorded time.
	From, To time.Time
	// KnownAt leaves out what was recorded after it, and gives each status as it was then.
	KnownAt time.Time
	// After leaves out the records up to that place, and Until reads the log as it was when it ended at that one.
	After, Until events.Seq
}

// A StoredEvent is an event in the log.
type StoredEvent struct {
	Seq      events.Seq  `json:"seq"`
	Recorded time.Time   `json:"recorded,omitzero"`
	Status   EventStatus `json:"status"`
	// Event is the JSON as it came. Input that was not JSON is in Text instead.
	Event       json.RawMessage   `json:"event,omitzero"`
	Text        string            `json:"text,omitzero"`
	Rejection   *events.Rejection `json:"rejection,omitzero"`
	RetractedBy *events.Ref       `json:"retracted_by,omitzero"`
}

// A Log is the stored events that a filter chose.
type Log struct {
	// End is the place of the last record read. As LogFilter.Until, it holds later pages to the same point.
	End events.Seq

	source     Source
	filter     LogFilter
	registered map[string]bool
	retracted  map[events.Seq]events.Seq // by which record
}

// LogOf reads the log once, to learn which events wait and which were retracted.
func LogOf(ctx context.Context, source Source, f LogFilter) (*Log, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	l := &Log{source: source, filter: f, registered: map[string]bool{}, retracted: map[events.Seq]events.Seq{}}
	for r, err := range whileWanted(ctx, bare(source, 0)) {
		if err != nil {
			return nil, err
		}
		if (f.Until != 0 && r.Seq > f.Until) || (!f.KnownAt.IsZero() && r.Recorded.After(f.KnownAt)) {
			break
		}
		l.End = r.Seq
		if r.Retracts != nil {
			l.retracted[r.Retracts.Seq] = r.Seq
		} else if r.Kind == events.RecordAccepted && events.ListingOf(r.Event.Data) != nil {
			l.registered[r.Event.Subject] = true
		}
	}
	// A standby may be behind the processor that gave the first page, and a short page would pass for the last.
	if l.End < f.Until && f.KnownAt.IsZero() {
		return nil, noAnswer("this log ends at record %d, before %d; ask again, or start from the first page", l.End, f.Until)
	}
	return l, nil
}

func (f LogFilter) check() error {
	for _, t := range f.Types {
		if t.New() == nil {
			return badQuery("type %.60q is not known; %s", t, suggest.Hint(t, events.Types()))
		}
	}
	for _, s := range f.Statuses {
		if known := []EventStatus{Accepted, Rejected, Waiting, Retracted}; !slices.Contains(known, s) {
			return badQuery("status %.40q is not known; %s", s, suggest.Hint(s, known))
		}
	}
	if !f.To.IsZero() && f.From.After(f.To) {
		return badQuery("the first time, %s, is after the last, %s", f.From.Format(time.RFC3339), f.To.Format(time.RFC3339))
	}
	return nil
}

// Events yields the events in log order, one at a time. It stops after an error.
func (l *Log) Events(ctx context.Context) iter.Seq2[StoredEvent, error] {
	return func(yield func(StoredEvent, error) bool) {
		for r, err := range l.candidates(ctx) {
			var event StoredEvent
			if err == nil && !l.filter.matches(r) {
				continue
			} else if err == nil {
				event, err = l.stored(r)
			}
			if !yield(event, err) || err != nil {
				return
			}
		}
	}
}

// candidates yields the whole records that may match. For a filter that chooses few, it reads only those in full.
func (l *Log) candidates(ctx context.Context) records {
	f, after := l.filter, min(l.filter.After, l.End)
	f.Sources = nil // a bare record has none
	few := len(f.Securities) > 0 || !among(f.Statuses, Accepted) || !f.From.IsZero() || !f.To.IsZero() || len(f.Types) > 0
	log := l.source.Records(after)
	if few {
		log = bare(l.source, after)
	}
	return func(yield func(*events.Record, error) bool) {
		for r, err := range whileWanted(ctx, log) {
			if err == nil {
				if r.Seq > l.End {
					return
				}
				if status := l.statusOf(r); status == "" || !among(f.Statuses, status) || (status != Rejected && !f.matches(r)) {
					continue
				}
				if r.Raw == nil {
					r, err = l.source.Record(r.Seq)
				}
			}
			if !yield(r, err) {
				return
			}
		}
	}
}

// statusOf is empty for a record that is not an event.
func (l *Log) statusOf(r *events.Record) EventStatus {
	switch {
	case r.Kind == events.RecordRejected:
		return Rejected
	case r.Kind != events.RecordAccepted:
		return ""
	case l.retracted[r.Seq] != 0:
		return Retracted
	case r.Event.Type().Scope() == events.OfSecurity && !l.registered[r.Event.Subject]:
		return Waiting
	}
	return Accepted
}

func (l *Log) stored(r *events.Record) (StoredEvent, error) {
	e := StoredEvent{Seq: r.Seq, Recorded: r.Recorded.UTC(), Status: l.statusOf(r), Rejection: r.Rejection}
	if by := l.retracted[r.Seq]; by != 0 {
		retraction, err := l.source.Record(by)
		if err != nil {
			return e, err
		}
		e.RetractedBy = &retraction.Event.Ref
	}
	// Deep nesting would make the answer around it unreadable.
	tooDeep := r.Rejection != nil && (r.Rejection.Code == events.CodeTooDeep || r.Rejection.Code == events.CodeTooLarge)
	var oneLine bytes.Buffer
	if !tooDeep && utf8.Valid(r.Raw) && json.Compact(&oneLine, r.Raw) == nil {
		e.Event = oneLine.Bytes()
	} else {
		e.Text = string(r.Raw)
	}
	return e, nil
}

// attributes are what a filter reads of an event.
type attributes struct {
	Source  string
	Type    events.Type
	Subject events.SecurityID
	Time    time.Time
}

func attributesOf(r *events.Record) attributes {
	if e := r.Event; e != nil {
		if target := r.Target(); target != nil {
			return attributes{e.Source, e.Type(), events.SecurityID(target.Subject), e.Time}
		}
		return attributes{e.Source, e.Type(), events.SecurityID(e.Subject), e.Time}
	}
	var loose struct{ Source, Type, Subject, Time string }
	_ = json.Unmarshal(r.Raw, &loose) // a rejected event matches by whatever of it can be read
	at, err := time.Parse(time.RFC3339, loose.Time)
	if err != nil {
		at = r.Recorded
	}
	return attributes{loose.Source, events.Type(loose.Type), events.SecurityID(loose.Subject), at}
}

func (f LogFilter) matches(r *events.Record) bool {
	a := attributesOf(r)
	return among(f.Securities, a.Subject) && among(f.Types, a.Type) && among(f.Sources, a.Source) &&
		!a.Time.Before(f.From) && (f.To.IsZero() || !a.Time.After(f.To))
}

func among[T comparable](chosen []T, value T) bool {
	return len(chosen) == 0 || slices.Contains(chosen, value)
}
