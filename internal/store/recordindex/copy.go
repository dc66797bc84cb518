package recordindex

import (
	"fmt"
	"io"
	"iter"
	"sync"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/internal/store/codec"
)

// A File is where a copy is kept.
type File interface {
	io.ReaderAt
	io.WriterAt
}

// A Copy is the first records of a log, each in a frame that ends with how far back the last record of each of its chains is.
// One goroutine may append while others read.
type Copy struct {
	file File

	mu     sync.RWMutex
	index  index
	writer codec.Writer
}

type index struct {
	Last   events.Seq
	Size   int64
	Blocks []int64                    // where each starts
	Ends   [tagKinds]map[string]int64 // where each chain's last record starts

	Identities identities
}

// New returns an empty copy.
func New(file File) *Copy {
	c := &Copy{file: file}
	for kind := range c.index.Ends {
		c.index.Ends[kind] = map[string]int64{}
	}
	return c
}

// WriteIndex packs what ReadIndex needs to open the copy as it now stands.
func (c *Copy) WriteIndex(w *codec.Writer) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	dataCodec.Write(w, &c.index)
}

// ReadIndex opens a copy. Whatever its file holds past [Copy.End] will be written over.
func ReadIndex(r *codec.Reader, file File) *Copy {
	c := &Copy{file: file}
	dataCodec.Read(r, &c.index)
	return c
}

// End returns the last record, and the size of the file up to there.
func (c *Copy) End() (last events.Seq, size int64) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.index.Last, c.index.Size
}

// Append adds the log's next records. After an error the copy must not be used.
func (c *Copy) Append(records []*events.Record) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	w, x := &c.writer, &c.index
	w.Bytes = w.Bytes[:0]
	var tags []Tag
	for _, record := range records {
		x.Last++
		if record.Seq != x.Last {
			return fmt.Errorf("record %d cannot follow record %d", record.Seq, x.Last-1)
		}
		at := x.Size + int64(len(w.Bytes))
		if x.Last%BlockRecords == 1 {
			x.Blocks = append(x.Blocks, at)
		}
		x.Identities.add(record)
		tags = appendTags(tags[:0], record)
		w.Frame(func() {
			writeRecord(w, record)
			for _, tag := range tags {
				before, chained := x.Ends[tag.Kind][tag.Name]
				if !chained {
					before = at
				}
				w.Int(at - before)
				x.Ends[tag.Kind][tag.Name] = at
			}
		})
	}
	if w.Err != nil {
		return w.Err
	}
	_, err := c.file.WriteAt(w.Bytes, x.Size)
	x.Size += int64(len(w.Bytes))
	return err
}

// Records yields the records after one and up to another, which the copy must hold.
// A record and its event are written over once the loop has moved on. The event's data is not.
func (c *Copy) Records(after, last events.Seq) iter.Seq2[*events.Record, error] {
	blocks := func(yield func(int) bool) {
		for block := int(after / BlockRecords); events.Seq(block*BlockRecords) < last; block++ {
			if !yield(block) {
				return
			}
		}
	}
	return parallel.Each(parallel.Map(blocks, func(block int) parallel.Batch[*events.Record] { return c.block(block, after, last) }))
}

func (c *Copy) block(block int, after, last events.Seq) parallel.Batch[*events.Record] {
	c.mu.RLock()
	from, to := c.index.Blocks[block], c.index.Size
	if block+1 < len(c.index.Blocks) {
		to = c.index.Blocks[block+1]
	}
	c.mu.RUnlock()
	room, batch := NewBlock()
	frames := room.buffer.Span(c.file, from, to)

	before := events.Seq(block * BlockRecords)
	slots := room.Slots[:min(last-before, BlockRecords)]
	var frame codec.Reader
	for i := range slots {
		seq := before + 1 + events.Seq(i)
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
	return fmt.Errorf("the compact copy is damaged near record %d", seq)
}
