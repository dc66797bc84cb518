package eventlog

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/cockroachdb/pebble/v2"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
)

// A Reader is the log as it stood at one moment. It does not hold up appends.
type Reader struct{ reader }

// NewReader returns the log as it stands. Close the reader before the log.
func (l *Log) NewReader() *Reader {
	l.appending.Lock()
	defer l.appending.Unlock()
	return &Reader{reader{l.db.NewSnapshot(), l.identities}}
}

// Close releases the reader.
func (r *Reader) Close() error { return r.store.Close() }

// A reader reads the live log or a view of it, from any goroutine.
type reader struct {
	store      pebble.Reader
	identities *identityIndex
}

// get returns a copy of a key's value, or nil.
func (r reader) get(key []byte) ([]byte, error) {
	value, closer, err := r.store.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("read the log: %w", err)
	}
	return bytes.Clone(value), closer.Close()
}

// Head returns the end of the log.
func (r reader) Head() (Head, error) {
	value, err := r.get([]byte(headKey))
	if err != nil {
		return Head{}, err
	}
	return decodeHead(value)
}

// Record returns one record.
func (r reader) Record(seq events.Seq) (*events.Record, error) {
	e, err := r.entry(seq)
	if err != nil {
		return nil, err
	}
	return decodeRecord(seq, e.stored)
}

func missing(seq events.Seq) error { return fmt.Errorf("the log has no record %d", seq) }

// Hash returns a record's hash as it is stored.
func (r reader) Hash(seq events.Seq) (Hash, error) {
	e, err := r.entry(seq)
	return e.hash, err
}

// Records yields the records after the given one, in order. It ends at the first error.
func (r reader) Records(after events.Seq) iter.Seq2[*events.Record, error] {
	return parallel.Each(parallel.Map(r.chunks(after), chunk.decode))
}

// A chunk is the stored bytes of consecutive records, and any error that came after them.
type chunk struct {
	first  events.Seq
	stored []byte // each with its length
	err    error
}

// chunks yields the stored records in chunks that start short, because the caller may want only a few.
func (r reader) chunks(after events.Seq) iter.Seq[chunk] {
	const shortest, longest = 2 << 10, 128 << 10
	return func(yield func(chunk) bool) {
		open, size := chunk{first: after + 1}, shortest
		for e, err := range r.entries(after) {
			open.err = err
			if err != nil {
				break
			}
			open.stored = appendText(open.stored, e.stored)
			if len(open.stored) >= size {
				if !yield(open) {
					return
				}
				size = min(2*size, longest)
				open = chunk{first: e.seq + 1, stored: make([]byte, 0, size+shortest)}
			}
		}
		yield(open)
	}
}

func (c chunk) decode() (batch parallel.Batch[*events.Record]) {
	for f, seq := (fields{rest: c.stored}), c.first; len(f.rest) > 0; seq++ {
		record, err := decodeRecord(seq, f.text())
		if err != nil {
			batch.Err = err
			return batch
		}
		batch.Results = append(batch.Results, record)
	}
	batch.Err = c.err
	return batch
}

// Receipt returns what was stored under a message's digest, or nil.
func (r reader) Receipt(digest Hash) ([]byte, error) { return r.get(receiptKey(digest)) }

func bounds(prefix string, after uint64) *pebble.IterOptions {
	// A zero byte on the end makes the very next key, which no number can overflow.
	return &pebble.IterOptions{
		LowerBound: append(numbered(prefix, after), 0),
		UpperBound: append(numbered(prefix, math.MaxUint64), 0),
	}
}

// scan decodes the numbered keys of a range, up to the first error.
func scan[T any](r reader, prefix string, after uint64, decode func(number uint64, value []byte) (T, error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		entries, err := r.store.NewIter(bounds(prefix, after))
		if err != nil {
			yield(none, fmt.Errorf("read the log: %w", err))
			return
		}
		defer entries.Close() //nolint:errcheck // it repeats Error
		for valid := entries.First(); valid; valid = entries.Next() {
			value, err := entries.ValueAndErr()
			if err != nil {
				break
			}
			if item, err := decode(numberOf(entries.Key()), value); !yield(item, err) || err != nil {
				return
			}
		}
		if err := entries.Error(); err != nil {
			yield(none, fmt.Errorf("read the log: %w", err))
		}
	}
}
