package eventlog

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"github.com/floatbook/floatbook/events"
)

// Above reports whether id sorts after other: by length and then by bytes, so that numbers sort in numerical order.
func Above(id, other string) bool {
	return len(id) > len(other) || (len(id) == len(other) && id > other)
}

// SeqOf returns the number of the accepted record with the given identity, or 0.
func (r reader) SeqOf(ref events.Ref) (events.Seq, error) {
	if seq, err := r.alone(ref); seq != 0 || err != nil {
		return seq, err
	}
	return r.inRun(ref)
}

// Find returns the accepted event with the given identity, or nil.
func (r reader) Find(ref events.Ref) (*events.Record, error) { return r.found(r.SeqOf(ref)) }

func (r reader) found(seq events.Seq, err error) (*events.Record, error) {
	if seq == 0 || err != nil {
		return nil, err
	}
	return r.Record(seq)
}

func (r reader) alone(ref events.Ref) (events.Seq, error) {
	value, err := r.get(identityKey(nil, identityPrefix, ref))
	return events.Seq((&fields{rest: value}).number()), err
}

// inRun reads the one run that may hold an id: a source's runs do not overlap, and each is under its highest id.
func (r reader) inRun(ref events.Ref) (seq events.Seq, err error) {
	err = r.overIDs(runPrefix, ref.Source, func(runs *pebble.Iterator) {
		if runs.SeekGE(identityKey(nil, runPrefix, ref)) {
			seq = findInRun(runs.Value(), ref.ID)
		}
	})
	return seq, err
}

// lastID returns a source's highest id under a prefix, or "".
func (r reader) lastID(prefix, source string) (id string, err error) {
	err = r.overIDs(prefix, source, func(keys *pebble.Iterator) {
		if keys.Last() {
			id = string(keys.Key()[len(identityKey(nil, prefix, events.Ref{Source: source})):])
		}
	})
	return id, err
}

func (r reader) overIDs(prefix, source string, use func(*pebble.Iterator)) error {
	start := identityRange(prefix, source)
	keys, err := r.store.NewIter(&pebble.IterOptions{LowerBound: []byte(start), UpperBound: []byte(start + "\xff")})
	if err == nil {
		use(keys)
		err = errors.Join(keys.Error(), keys.Close())
	}
	if err != nil {
		return fmt.Errorf("read the log: %w", err)
	}
	return nil
}

// identities stores those of one source's records, given the highest id that its runs have so far.
// It reports whether they made runs.
func (w *writer) identities(records []*events.Record, runsEnd string) bool {
	inRuns := len(records) >= shortestRun && countUp(records, runsEnd)
	if inRuns {
		for run := range slices.Chunk(records, longestRun) {
			w.identity(runPrefix, run[len(run)-1], appendRun(w.value[:0], run))
		}
	} else {
		for _, record := range records {
			w.identity(identityPrefix, record, binary.AppendUvarint(w.value[:0], uint64(record.Seq)))
		}
	}
	return inRuns
}

func (w *writer) identity(prefix string, of *events.Record, value []byte) {
	w.key = identityKey(w.key, prefix, of.Event.Ref)
	w.set(w.key, value)
}
