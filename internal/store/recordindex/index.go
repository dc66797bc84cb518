package recordindex

import (
	"fmt"
	"io"
	"iter"
	"sort"
	"sync"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/internal/store/codec"
)

// A File is where an index is kept.
type File interface {
	io.ReaderAt
	io.WriterAt
}

// An Index holds the first records of a log. Each is in a frame that ends with the distance back to the previous record of each of its chains.
// One goroutine may append while others read.
type Index struct {
	file File

	mu     sync.RWMutex
	state  state
	writer codec.Writer
}

// state is the part of an index that is kept in memory.
type state struct {
	Last   events.Seq
	Size   int64
	Blocks []blockStart
	Ends   [tagKinds]map[string]int64 // where each chain's last record starts

	Identities identities
}

// A blockStart is the record before a block, and where the block starts in the file.
type blockStart struct {
	After events.Seq
	At    int64
}

// New returns an empty index.
func New(file File) *Index {
	x := &Index{file: file}
	for kind := range x.state.Ends {
		x.state.Ends[kind] = map[string]int64{}
	}
	return x
}

// WriteState encodes what Open needs to open the index as it now stands.
func (x *Index) WriteState(w *codec.Writer) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	dataCodec.Write(w, &x.state)
}

// Open opens an index from what WriteState wrote. Whatever its file holds past [Index.End] will be written over.
func Open(r *codec.Reader, file File) *Index {
	x := &Index{file: file}
	dataCodec.Read(r, &x.state)
	return x
}

// End returns the last record, and the size of the file up to there.
func (x *Index) End() (last events.Seq, size int64) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	return x.state.Last, x.state.Size
}

// Append adds the log's next records. After an error the index must not be used.
func (x *Index) Append(records []*events.Record) error {
	x.mu.Lock()
	defer x.mu.Unlock()
	w, s := &x.writer, &x.state
	w.Bytes = w.Bytes[:0]
	var tags []Tag
	for _, record := range records {
		s.Last++
		if record.Seq != s.Last {
			return fmt.Errorf("record %d cannot follow record %d", record.Seq, s.Last-1)
		}
		at := s.Size + int64(len(w.Bytes))
		if n := len(s.Blocks); n == 0 || s.Last-s.Blocks[n-1].After > BlockRecords || at-s.Blocks[n-1].At >= BlockBytes {
			s.Blocks = append(s.Blocks, blockStart{s.Last - 1, at})
		}
		s.Identities.add(record)
		tags = appendTags(tags[:0], record)
		w.Frame(func() {
			writeRecord(w, record)
			for _, tag := range tags {
				before, chained := s.Ends[tag.Kind][tag.Name]
				if !chained {
					before = at
				}
				w.Int(at - before)
				s.Ends[tag.Kind][tag.Name] = at
			}
		})
	}
	if w.Err != nil {
		return w.Err
	}
	_, err := x.file.WriteAt(w.Bytes, s.Size)
	s.Size += int64(len(w.Bytes))
	return err
}

// Records yields the records after one and up to another, which the index must hold.
// A record and its event are written over once the loop has moved on. The event's data is not.
func (x *Index) Records(after, last events.Seq) iter.Seq2[*events.Record, error] {
	blocks := func(yield func(int) bool) {
		x.mu.RLock()
		starts := x.state.Blocks // which is only ever appended to
		x.mu.RUnlock()
		later := sort.Search(len(starts), func(i int) bool { return starts[i].After > after })
		for block := max(later-1, 0); block < len(starts) && starts[block].After < last; block++ {
			if !yield(block) {
				return
			}
		}
	}
	return parallel.Each(parallel.Map(blocks, func(block int) parallel.Batch[*events.Record] { return x.block(block, after, last) }))
}

func (x *Index) block(block int, after, last events.Seq) parallel.Batch[*events.Record] {
	x.mu.RLock()
	start, end := x.state.Blocks[block], blockStart{x.state.Last, x.state.Size}
	if block+1 < len(x.state.Blocks) {
		end = x.state.Blocks[block+1]
	}
	x.mu.RUnlock()
	memory, batch := NewBlock()
	frames := memory.buffer.Span(x.file, start.At, end.At)

	slots := memory.Slots[:min(last, end.After)-start.After]
	var frame codec.Reader
	for i := range slots {
		seq := start.After + 1 + events.Seq(i)
		frame = frames.Frame()
		if seq <= after {
			continue
		}
		record := slots[i].read(&frame)
		if frame.Err != nil || record.Seq != seq {
			batch.Err = damaged(seq)
			break
		}
		batch.Results = append(batch.Results, record)
	}
	return batch
}

func damaged(seq events.Seq) error {
	return fmt.Errorf("the record index is damaged near record %d", seq)
}
