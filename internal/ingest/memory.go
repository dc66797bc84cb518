package ingest

import (
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A MemoryLog is a log and its fold that live as long as a command or a test.
type MemoryLog struct {
	Records replay.Records
	Book    *projections.Book

	gate       Gate
	identities map[events.Ref]*events.Record
}

// NewMemoryLog starts a log with its settings.
func NewMemoryLog(settings *events.Settings, clock Clock) *MemoryLog {
	l := &MemoryLog{Book: projections.New(), identities: map[events.Ref]*events.Record{}}
	l.gate = Gate{l.Book, clock, func(ref events.Ref) (*events.Record, error) { return l.identities[ref], nil }}
	l.Append(&events.Record{Kind: events.RecordConfigured, Settings: settings})
	return l
}

// Offer admits and folds an offer. The record is nil for a duplicate.
func (l *MemoryLog) Offer(offer Offer, received time.Time) (*events.Record, projections.Effect) {
	verdict, _ := l.gate.Admit(offer, received) // finding a record in memory cannot fail
	if verdict.Record == nil {
		return nil, projections.Effect{}
	}
	return verdict.Record, l.Append(verdict.Record)
}

// Append numbers and folds a record.
func (l *MemoryLog) Append(r *events.Record) projections.Effect {
	l.Records = append(l.Records, r)
	r.Seq = events.Seq(len(l.Records))
	if r.Event != nil {
		l.identities[r.Event.Ref] = r
	}
	return l.Book.Apply(r)
}
