// Package recordindex keeps a disposable binary copy of the log's records, indexed by security.
//
// An [Index] serves two kinds of reading. [Index.Records] reads it in order, which is several times
// faster than decoding the log's JSON. [Index.Related] reads only what bears on some securities: each
// record points back to the previous one with the same [Tag] (a security, a company, a currency,
// a holder or the whole market), and the index knows where each such chain ends.
//
// It holds only the fields that the fold reads, and only the build that wrote it can read it.
package recordindex

import (
	"reflect"
	"sync"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/internal/store/codec"
)

// DataTypes lists the Go types of the events' data.
func DataTypes() []reflect.Type {
	var types []reflect.Type
	for _, t := range events.Types() {
		types = append(types, reflect.TypeOf(t.New()))
	}
	return types
}

var dataCodec = codec.NewCodec(DataTypes()...)

// WriteEvent encodes an event without its identity and extensions.
func WriteEvent(w *codec.Writer, e *events.Event) {
	w.String(e.Subject)
	w.Time(e.Time)
	w.Int(int64(e.Effective))
	writeData(w, &e.Data)
}

// ReadEvent reads what WriteEvent wrote.
func ReadEvent(r *codec.Reader, e *events.Event) {
	if packed := readEventOutline(r, e); packed != nil {
		unpackRegister(r, packed, e)
	}
}

func readEventOutline(r *codec.Reader, e *events.Event) (packed []byte) {
	e.Subject, e.Time, e.Effective = string(r.Blob()), r.Time(), calendar.Day(r.Int())
	return readData(r, &e.Data)
}

// A Slot holds a record and its event.
type Slot struct {
	Record events.Record
	Event  events.Event
}

// BlockRecords is the most records that are read in one piece.
const BlockRecords = 1024

// BlockBytes ends a piece sooner, so that a run of large records is never in memory all at once.
const BlockBytes = 512 << 10

// A Block is reusable memory for decoded records. Without it, collecting garbage would be most of a replay's cost.
type Block struct {
	Slots   [BlockRecords]Slot
	records [BlockRecords]*events.Record
	buffer  codec.Buffer
}

var blockPool = sync.Pool{New: func() any { return new(Block) }}

// NewBlock returns a block from the pool, not cleared, and an empty batch that returns the block once it has been used.
func NewBlock() (*Block, parallel.Batch[*events.Record]) {
	b, _ := blockPool.Get().(*Block)
	return b, parallel.Batch[*events.Record]{Results: b.records[:0], Used: func() { blockPool.Put(b) }}
}

func writeRecord(w *codec.Writer, record *events.Record) {
	w.Uint(uint64(record.Seq))
	w.Uint(uint64(record.Kind))
	w.Time(record.Recorded)
	switch record.Kind {
	case events.RecordAccepted:
		WriteEvent(w, record.Event)
		if _, names := record.Event.Names(); names {
			dataCodec.Write(w, &record.Retracts)
			dataCodec.Write(w, &record.Confirms)
		}
	case events.RecordResumed:
		w.Time(record.Returned)
	case events.RecordConfigured:
		dataCodec.Write(w, &record.Settings)
	case events.RecordRevised:
		dataCodec.Write(w, &record.Revision)
	case events.RecordPublished:
		dataCodec.Write(w, &record.Published)
	case events.RecordTick, events.RecordRejected:
	}
}

func (s *Slot) read(r *codec.Reader) *events.Record {
	record, packed := s.readOutline(r)
	if packed != nil {
		unpackRegister(r, packed, record.Event)
	}
	return record
}

// readOutline leaves a long register empty, and returns it still packed.
func (s *Slot) readOutline(r *codec.Reader) (record *events.Record, packed []byte) {
	record = &s.Record
	*s = Slot{Record: events.Record{Seq: events.Seq(r.Uint()), Kind: events.RecordKind(r.Uint()), Recorded: r.Time()}}
	switch record.Kind {
	case events.RecordAccepted:
		record.Event = &s.Event
		packed = readEventOutline(r, record.Event)
		if _, names := record.Event.Names(); names {
			dataCodec.Read(r, &record.Retracts)
			dataCodec.Read(r, &record.Confirms)
		}
	case events.RecordResumed:
		record.Returned = r.Time()
	case events.RecordConfigured:
		dataCodec.Read(r, &record.Settings)
	case events.RecordRevised:
		dataCodec.Read(r, &record.Revision)
	case events.RecordPublished:
		dataCodec.Read(r, &record.Published)
	case events.RecordTick, events.RecordRejected:
	}
	return record, packed
}
