package ingest

import (
	"encoding/json"
	"fmt"
	"iter"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/internal/store/codec"
	"github.com/floatbook/floatbook/internal/store/recordindex"
)

// A FileLog is a replay.Source in memory. Its events are packed, so that millions of them cost the garbage collector nothing.
type FileLog struct {
	pages   [][]byte
	entries []entry // one for each record
	// others are the records that are kept unpacked: settings, rejections, retractions and confirmations.
	others map[events.Seq]*events.Record
}

// An entry is where an offer is packed, and its time in nanoseconds: first the event's own, and then the recorded one.
type entry struct {
	page, offset int32
	time         int64
}

func (l *FileLog) reader(e entry) *codec.Reader {
	return &codec.Reader{Rest: l.pages[e.page][e.offset:]}
}

// A fileStore is the [Store] through which a file's events enter its log.
type fileStore struct {
	*FileLog
	accepted map[events.Ref]events.Seq
	current  entry // where the offer that is being admitted is packed
}

func (s *fileStore) Last() events.Seq { return events.Seq(len(s.entries)) }

func (s *fileStore) Add(record *events.Record) {
	if record.Kind == events.RecordAccepted {
		s.accepted[record.Event.Ref] = record.Seq
	}
	e := s.current
	if record.Kind == events.RecordAccepted && record.Target() == nil {
		e.time = record.Recorded.UnixNano()
	} else {
		e.page = -1
		s.others[record.Seq] = record
	}
	s.entries = append(s.entries, e)
}

func (s *fileStore) Find(ref events.Ref) (*events.Record, error) {
	if seq, found := s.accepted[ref]; found {
		return s.Record(seq)
	}
	return nil, nil
}

func (l *FileLog) read(seq events.Seq, slot *recordindex.Slot, bare bool) *events.Record {
	e := l.entries[seq-1]
	if e.page < 0 {
		return l.others[seq]
	}
	*slot = recordindex.Slot{Record: events.Record{Seq: seq, Kind: events.RecordAccepted, Recorded: time.Unix(0, e.time).UTC(), Event: &slot.Event}}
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
	return l.read(seq, new(recordindex.Slot), false), nil
}

// Records yields the records after a place, in order.
func (l *FileLog) Records(after events.Seq) iter.Seq2[*events.Record, error] {
	return l.scan(after, false)
}

// Bare is Records, with no more in each record than the fold reads.
func (l *FileLog) Bare(after events.Seq) iter.Seq2[*events.Record, error] { return l.scan(after, true) }

// A block is some records that are unpacked together.
type block struct{ first, records events.Seq }

// blocks cuts up the records after a place. An entry has no size, so a page's first stands for the whole page.
func (l *FileLog) blocks(after events.Seq) iter.Seq[block] {
	return func(yield func(block) bool) {
		for done, last := after, events.Seq(len(l.entries)); done < last; {
			b := block{first: done + 1}
			for size := 0; done < last && b.records < recordindex.BlockRecords && size < recordindex.BlockBytes; done++ {
				if e := l.entries[done]; e.offset == 0 && e.page >= 0 {
					size += len(l.pages[e.page])
				}
				b.records++
			}
			if !yield(b) {
				return
			}
		}
	}
}

func (l *FileLog) scan(after events.Seq, bare bool) iter.Seq2[*events.Record, error] {
	return parallel.Each(parallel.Map(l.blocks(after), func(b block) parallel.Batch[*events.Record] {
		room, batch := recordindex.NewBlock()
		if !bare { // whole records are the caller's to keep
			batch.Used = nil
		}
		for i := range b.records {
			batch.Results = append(batch.Results, l.read(b.first+i, &room.Slots[i], bare))
		}
		return batch
	}))
}

// writeOffer puts first what the fold reads, so that a replay need not unpack the rest.
func writeOffer(w *codec.Writer, offer Offer, line uint64) {
	if e := offer.Event; e != nil {
		w.Uint(1)
		recordindex.WriteEvent(w, e)
		w.String(e.Source)
		w.String(e.ID)
		var inferred []byte
		if offer.Raw == nil { // the gate needs this attribute, even when the bytes that hold it are not kept
			inferred = e.Extensions[events.InferredAttribute]
		}
		w.Blob(inferred)
	} else {
		w.Uint(0)
		w.String(string(offer.Rejection.Code))
		w.String(offer.Rejection.Message)
	}
	w.Uint(line)
	w.Blob(offer.Raw)
}

// readBare reads the start of an offer, and reports whether that is an event.
func readBare(r *codec.Reader, event *events.Event) bool {
	if r.Uint() == 0 {
		return false
	}
	recordindex.ReadEvent(r, event)
	return true
}

func readOffer(r *codec.Reader, event *events.Event) (offer Offer, line int) {
	if readBare(r, event) {
		offer.Event, event.Source, event.ID = event, string(r.Blob()), string(r.Blob())
		if inferred := r.Blob(); len(inferred) > 0 {
			event.Extensions = map[string]json.RawMessage{events.InferredAttribute: inferred}
		}
	} else {
		offer.Rejection = &events.Rejection{Code: events.Code(r.Blob()), Message: string(r.Blob())}
	}
	line, offer.Raw = int(r.Uint()), r.Blob()
	return offer, line
}
