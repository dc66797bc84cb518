package eventlog

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"sync"

	"github.com/cockroachdb/pebble/v2"

	"github.com/floatbook/floatbook/events"
)

// A digest stands for an event's source and id. Half of a SHA-256 leaves no real chance that two share one.
type digest [16]byte

func digestOf(ref events.Ref) digest {
	var room [128]byte
	sum := sha256.Sum256(append(append(append(room[:0], ref.Source...), 0), ref.ID...))
	return digest(sum[:])
}

// An identity is an accepted event's digest and record. It is stored as the two, end to end.
type identity struct {
	digest digest
	seq    events.Seq
}

const identityBytes = len(digest{}) + 8

func (id identity) appendTo(out []byte) []byte {
	return binary.BigEndian.AppendUint64(append(out, id.digest[:]...), uint64(id.seq))
}

func identityAt(stored []byte) identity {
	return identity{digest(stored), events.Seq(binary.BigEndian.Uint64(stored[len(digest{}):]))}
}

// An identityIndex finds the record of an event by its source and id.
//
// Pebble's cost goes by the key, and keys in no order, as hashed ids are, must be merged again and again. So each commit
// stores its identities as one list. Once the lists are long enough they become a span, which is never written again.
// Only the Bloom filter of a closed span is in memory.
type identityIndex struct {
	db       *pebble.DB
	spanSize int

	mu     sync.Mutex
	open   *openSpan // nil until the index is first used
	closed spanFilters
	keyed  bool // some identities have keys, as in the first format
}

// SeqOf returns the number of the accepted record with the given identity, or 0.
func (r reader) SeqOf(ref events.Ref) (events.Seq, error) {
	seq, err := r.identities.find(ref)
	if seq == 0 || err != nil {
		return 0, err
	}
	head, err := r.Head()
	if seq > head.Seq { // the index is the live log's, and may be ahead of a view
		return 0, err
	}
	return seq, nil
}

// Find returns the accepted event with the given identity, or nil.
func (r reader) Find(ref events.Ref) (*events.Record, error) {
	seq, err := r.SeqOf(ref)
	if seq == 0 || err != nil {
		return nil, err
	}
	return r.Record(seq)
}

func (x *identityIndex) find(ref events.Ref) (events.Seq, error) {
	wanted := digestOf(ref)
	x.mu.Lock()
	defer x.mu.Unlock()
	if err := x.load(); err != nil {
		return 0, err
	}
	if seq := x.open.find(wanted); seq != 0 {
		return seq, nil
	}
	for span := range x.closed.mayHold(wanted) {
		page, err := reader{store: x.db}.get(pageKey(span, pageOf(wanted)))
		if seq := findIn(page, wanted); seq != 0 || err != nil {
			return seq, err
		}
	}
	if x.keyed {
		return findKeyed(x.db, ref)
	}
	return 0, nil
}

// load reads the lists and the spans' filters, unless they have been read.
func (x *identityIndex) load() (err error) {
	if x.open != nil {
		return nil
	}
	stored, open, closed := reader{store: x.db}, new(openSpan), spanFilters{}
	for list, err := range scan(stored, listPrefix, 0, valueOf) {
		if err == nil && len(list)%identityBytes != 0 {
			err = errDamagedIdentities
		}
		if err != nil {
			return err
		}
		open.addList(list)
	}
	for value, err := range scan(stored, filterPrefix, 0, valueOf) {
		f := new(filter)
		if err = cmp.Or(err, f.decode(value)); err != nil {
			return err
		}
		closed.add(f)
	}
	if x.keyed, err = hasKeyed(x.db); err == nil {
		x.open, x.closed = open, closed
	}
	return err
}

func valueOf(_ uint64, value []byte) ([]byte, error) { return value, nil }

var errDamagedIdentities = fmt.Errorf("the log's identities cannot be read (%w); a backup and a restore make them anew", errCutShort)

// prepare does the index's own writing, which comes before a commit so that a fault in it loses nothing.
func (x *identityIndex) prepare(format uint64) error {
	x.mu.Lock()
	defer x.mu.Unlock()
	err := x.load()
	if err == nil && x.keyed && format > firstFormat {
		err = x.migrate()
	}
	if err == nil && x.open.count >= x.spanSize {
		err = x.closeSpan()
	}
	return err
}

// write puts a commit's identities in its batch. Call committed once that is on disk.
func (x *identityIndex) write(w *writer, records []*events.Record) (committed func()) {
	list := make([]byte, 0, len(records)*identityBytes)
	keyed := false
	for _, record := range records {
		switch {
		case record.Kind != events.RecordAccepted:
		case w.format == firstFormat:
			keyed = true
			w.set(identityKey(identityPrefix, record.Event.Ref), binary.AppendUvarint(nil, uint64(record.Seq)))
		default:
			list = identity{digestOf(record.Event.Ref), record.Seq}.appendTo(list)
		}
	}
	if len(list) > 0 {
		w.set(numbered(listPrefix, uint64(w.head.Seq)), list)
	}
	return func() {
		x.mu.Lock()
		defer x.mu.Unlock()
		x.keyed = x.keyed || keyed
		x.open.addList(list)
	}
}
