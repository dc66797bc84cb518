package intake

import (
	"fmt"
	"hash/maphash"
	"iter"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ahead"
	"github.com/floatbook/floatbook/internal/compact"
	"github.com/floatbook/floatbook/internal/pack"
	"github.com/floatbook/floatbook/projections"
)

// A FileLog is a replay.Source in memory. Its events are packed, so that millions of them cost the garbage collector nothing.
type FileLog struct {
	pages   [][]byte
	entries []entry // one for each record
	// others are the records that are more than an accepted event.
	others map[events.Seq]*events.Record
}

// An entry is where an offer is packed, and its time in nanoseconds: first the event's own, and then the recorded one.
type entry struct {
	page, offset int32
	time         int64
}

func (l *FileLog) reader(e entry) *pack.Reader { return &pack.Reader{Rest: l.pages[e.page][e.offset:]} }

// add numbers a record and applies it to the gate's book.
func (l *FileLog) add(book *projections.Book, record *events.Record, e entry) {
	record.Seq = events.Seq(len(l.entries) + 1)
	book.Apply(record)
	if record.Kind == events.RecordAccepted && record.Retracts == nil {
		e.time = record.Recorded.UnixNano()
	} else {
		e.page, l.others[record.Seq] = -1, record
	}
	l.entries = append(l.entries, e)
}

func (l *FileLog) read(seq events.Seq, slot *compact.Slot, bare bool) *events.Record {
	e := l.entries[seq-1]
	if e.page < 0 {
		return l.others[seq]
	}
	*slot = compact.Slot{Record: events.Record{Seq: seq, Kind: events.RecordAccepted, Recorded: time.Unix(0, e.time).UTC(), Event: &slot.Event}}
	if bare {
		readBare(l.reader(e), &slot.Event)
	} else {
		offer, _ := readOffer(l.reader(e), &slot.Event)
		slot.Record.Raw = offer.Raw
	}
	return &slot.Record
}

// Record returns the record at a place.
func (l *FileLog) Record(seq events.Seq) (*events.Record, error) {
	if seq == 0 || int(seq) > len(l.entries) {
		return nil, fmt.Errorf("there is no record %d", seq)
	}
	return l.read(seq, new(compact.Slot), false), nil
}

// Records yields the records after a place, in order.
func (l *FileLog) Records(after events.Seq) iter.Seq2[*events.Record, error] {
	return l.scan(after, false)
}

// Bare is Records, with no more in each record than the fold reads.
func (l *FileLog) Bare(after events.Seq) iter.Seq2[*events.Record, error] { return l.scan(after, true) }

func (l *FileLog) scan(after events.Seq, bare bool) iter.Seq2[*events.Record, error] {
	last := events.Seq(len(l.entries))
	firsts := func(yield func(events.Seq) bool) {
		for first := after + 1; first <= last; first += compact.BlockRecords {
			if !yield(first) {
				return
			}
		}
	}
	return ahead.Each(ahead.Map(firsts, func(first events.Seq) ahead.Batch[*events.Record] {
		room, batch := compact.NewBlock()
		if !bare { // whole records are the caller's to keep
			batch.Used = nil
		}
		for i := range min(compact.BlockRecords, last-first+1) {
			batch.Results = append(batch.Results, l.read(first+i, &room.Slots[i], bare))
		}
		return batch
	}))
}

// identities finds a file's accepted events by a hash of their identity, which is then checked against the record.
type identities struct {
	log    *FileLog
	seed   maphash.Seed
	places map[uint64]events.Seq
	free   uint64 // the key for the identity that was last not found
}

func newIdentities(log *FileLog, room int) *identities {
	return &identities{log: log, seed: maphash.MakeSeed(), places: make(map[uint64]events.Seq, room)}
}

func (x *identities) find(ref events.Ref) (*events.Record, error) {
	for x.free = maphash.Comparable(x.seed, ref); x.places[x.free] != 0; x.free++ {
		if record, err := x.log.Record(x.places[x.free]); err != nil || record.Event.Ref == ref {
			return record, err
		}
	}
	return nil, nil
}

func (x *identities) add(record *events.Record) {
	_, _ = x.find(record.Event.Ref) // for its key
	x.places[x.free] = record.Seq
}
