package eventlog

import (
	"encoding/hex"
	"fmt"
	"iter"

	"github.com/floatbook/floatbook/events"
)

// MarshalText implements encoding.TextMarshaler.
func (h Hash) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, h[:]), nil }

// UnmarshalText reads a hash in hexadecimal.
func (h *Hash) UnmarshalText(text []byte) error {
	digest, err := hex.AppendDecode(nil, text)
	if err != nil || len(digest) != len(h) {
		return fmt.Errorf("%.80q is not a hash; write all 64 hexadecimal digits", text)
	}
	*h = Hash(digest)
	return nil
}

// Next returns the hash that a record has when it follows those that h covers.
func (h Hash) Next(record *events.Record) (Hash, error) {
	stored, err := appendRecord(nil, record)
	return h.link(record.Seq, stored), err
}

// A Link is a record and its hash.
type Link struct {
	*events.Record
	Hash Hash
}

// Chain yields every record, working out each hash again. It ends with an error at the
// first record that is missing, unreadable or changed, or if the head is not the last record's.
func (r *Reader) Chain() iter.Seq2[Link, error] {
	return func(yield func(Link, error) bool) {
		head, err := r.Head()
		if err != nil {
			yield(Link{}, Explain(err))
			return
		}
		last := Link{Record: new(events.Record)}
		for e, err := range r.entries(0) {
			var link Link
			if err == nil {
				link, err = last.follow(e)
			}
			if isCorruption(err) {
				err = fmt.Errorf("record %d cannot be read: %w", last.Seq+1, Explain(err))
			}
			if !yield(link, err) || err != nil {
				return
			}
			last = link
		}
		if err := head.CheckLast(last); err != nil {
			yield(Link{}, err)
		}
	}
}

// CheckChain returns the error with which [Reader.Chain] ends, if any.
func (r *Reader) CheckChain() error {
	for _, err := range r.Chain() {
		if err != nil {
			return err
		}
	}
	return nil
}

func (l Link) follow(e entry) (Link, error) {
	if l.Hash.link(e.seq, e.stored) != e.hash {
		return Link{}, Changed(e.seq)
	}
	record, err := decodeRecord(e.seq, e.stored)
	return Link{record, e.hash}, err
}

// Changed is the error for the first record that does not have its own hash.
func Changed(seq events.Seq) error {
	return fmt.Errorf("record %d does not match its hash: it was changed after it was written", seq)
}

// CheckLast checks that the head is that of a log with the given last record.
func (h Head) CheckLast(last Link) error {
	switch {
	case last.Seq < h.Seq:
		return fmt.Errorf("record %d is missing: the log's head is record %d", last.Seq+1, h.Seq)
	case last.Seq > h.Seq:
		return fmt.Errorf("record %d lies beyond the log's head, which is record %d", h.Seq+1, h.Seq)
	case last.Hash != h.Hash:
		return fmt.Errorf("record %d has hash %s, but the log's head has %s", last.Seq, last.Hash, h.Hash)
	case !last.Recorded.Equal(h.Recorded):
		return fmt.Errorf("record %d was recorded at %s, but the log's head says %s", last.Seq, last.Recorded, h.Recorded)
	}
	return nil
}

// LogID returns the id of the log.
func (r *Reader) LogID() (ID, error) {
	id, err := r.get([]byte(idKey))
	return ID(id), err
}
