package intake

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/framing"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A Problem is a rejected event of a file.
type Problem struct {
	Line int
	*events.Rejection
}

// ReadFile makes the log that a file's events would give under the events clock:
// in order of time, ties in file order. The rejected ones are in it, and are also returned by line.
func ReadFile(file io.Reader, settings *events.Settings, now time.Time) (replay.Records, []Problem, error) {
	type line struct {
		Offer
		number int
		time   time.Time
	}
	var lines []line
	frames := framing.NewScanner(file)
	for frames.Scan() {
		l := line{Offer: Decode(bytes.Clone(frames.Frame().Text)), number: frames.Frame().Line}
		if l.Event != nil {
			l.time = l.Event.Time
		}
		lines = append(lines, l)
	}
	if err := frames.Err(); err != nil {
		return nil, nil, fmt.Errorf("reading events: %w", err)
	}
	slices.SortStableFunc(lines, func(a, b line) int { return a.time.Compare(b.time) })

	log := NewMemoryLog(settings, EventsClock)
	var problems []Problem
	for _, l := range lines {
		if record, _ := log.Offer(l.Offer, now); record != nil && record.Rejection != nil {
			problems = append(problems, Problem{l.number, record.Rejection})
		}
	}
	slices.SortStableFunc(problems, func(a, b Problem) int { return cmp.Compare(a.Line, b.Line) })
	return log.Records, problems, nil
}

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
	if r.Seq = events.Seq(len(l.Records)); r.Event != nil {
		l.identities[r.Event.Ref] = r
	}
	return l.Book.Apply(r)
}
