package scenario

import (
	"io"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A MemoryLog is a log and its fold that live as long as a test.
type MemoryLog struct {
	ingest.Gate
	Records    replay.Records
	identities map[events.Ref]*events.Record
}

// NewMemoryLog starts a log with its settings.
func NewMemoryLog(settings *events.Settings, clock ingest.Clock) *MemoryLog {
	l := &MemoryLog{identities: map[events.Ref]*events.Record{}}
	l.Gate = ingest.Gate{Book: projections.New(), Clock: clock, Store: l}
	l.Append(&events.Record{Kind: events.RecordConfigured, Settings: settings})
	return l
}

// Offer admits an offer. The record is nil for a duplicate.
func (l *MemoryLog) Offer(offer ingest.Offer, received time.Time) (*events.Record, projections.Effect) {
	verdict, _ := l.Admit(offer, received) // finding a record in memory cannot fail
	return verdict.Record, verdict.Effect
}

// Last implements [ingest.Store].
func (l *MemoryLog) Last() events.Seq { return events.Seq(len(l.Records)) }

// Find implements [ingest.Store].
func (l *MemoryLog) Find(ref events.Ref) (*events.Record, error) { return l.identities[ref], nil }

// Add implements [ingest.Store].
func (l *MemoryLog) Add(r *events.Record) {
	l.Records = append(l.Records, r)
	if r.Event != nil {
		l.identities[r.Event.Ref] = r
	}
}

// ReadFile reads a file of events as whole records.
func ReadFile(file io.Reader, settings *events.Settings, now time.Time) (replay.Records, []ingest.Problem, error) {
	log, problems, err := ingest.FileReader{Settings: settings, Now: now, KeepBytes: true}.Read(file)
	if err != nil {
		return nil, nil, err
	}
	var records replay.Records
	for record, err := range log.Records(0) {
		if err != nil {
			return nil, nil, err
		}
		records = append(records, record)
	}
	return records, problems, nil
}
