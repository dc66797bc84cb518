package eventlog

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"iter"

	"github.com/cockroachdb/pebble/v2"

	"github.com/floatbook/floatbook/events"
)

// In the first format an identity has a key of its own, or is in a run of ids that count up, under the key of the highest.
// A log keeps them so until it is upgraded, because until then the release that wrote it must be able to open it.

// keyedFrom and keyedBefore bound both kinds of key.
var keyedFrom, keyedBefore = []byte(identityPrefix), seriesEnd([]byte(runPrefix))

// identityKey puts the id's length first, so that ids which count up sort in the order in which they come.
// Names hold no control characters, so a zero byte ends one.
func identityKey(prefix string, ref events.Ref) []byte {
	return append(binary.BigEndian.AppendUint16([]byte(prefix+ref.Source+"\x00"), uint16(len(ref.ID))), ref.ID...)
}

func hasKeyed(db *pebble.DB) (has bool, err error) {
	err = iterate(db, keyedFrom, keyedBefore, func(keys *pebble.Iterator) { has = keys.First() })
	return has, err
}

// keyedIn yields the identities under a key of either kind.
func keyedIn(key, value []byte) iter.Seq2[events.Ref, events.Seq] {
	source, sizeAndID, _ := bytes.Cut(key[1:], []byte{0})
	return func(yield func(events.Ref, events.Seq) bool) {
		f := fields{rest: value}
		if key[0] == identityPrefix[0] {
			yield(events.Ref{Source: string(source), ID: string(sizeAndID[min(2, len(sizeAndID)):])}, events.Seq(f.number()))
			return
		}
		// A run has each id and record number as its difference from the one before.
		var id []byte
		for seq := events.Seq(0); len(f.rest) > 0; {
			id = append(id[:min(f.number(), uint64(len(id)))], f.text()...)
			seq += events.Seq(f.number())
			if !yield(events.Ref{Source: string(source), ID: string(id)}, seq) {
				return
			}
		}
	}
}

func findKeyed(db *pebble.DB, wanted events.Ref) (found events.Seq, err error) {
	value, err := reader{store: db}.get(identityKey(identityPrefix, wanted))
	if value != nil || err != nil {
		return events.Seq((&fields{rest: value}).number()), err
	}
	// A source's runs do not overlap, so only the first at or above the id may hold it.
	err = iterate(db, identityKey(runPrefix, wanted), []byte(runPrefix+wanted.Source+"\x01"), func(runs *pebble.Iterator) {
		if !runs.First() {
			return
		}
		for ref, seq := range keyedIn(runs.Key(), runs.Value()) {
			if ref == wanted {
				found = seq
				return
			}
		}
	})
	return found, err
}

// migrate moves the keyed identities into spans. After a crash it starts again, and some are then in two spans, which does no harm.
func (x *identityIndex) migrate() (err error) {
	readErr := iterate(x.db, keyedFrom, keyedBefore, func(keys *pebble.Iterator) {
		for more := keys.First(); more && err == nil; more = keys.Next() {
			for ref, seq := range keyedIn(keys.Key(), keys.Value()) {
				x.open.add(identity{digestOf(ref), seq})
			}
			if x.open.count >= x.spanSize {
				err = x.closeSpan()
			}
		}
	})
	if err = cmp.Or(err, readErr); err == nil {
		err = x.closeSpan()
	}
	if err == nil {
		err = x.db.DeleteRange(keyedFrom, keyedBefore, pebble.Sync)
	}
	x.keyed = err != nil
	return err
}

func iterate(db *pebble.DB, from, before []byte, use func(*pebble.Iterator)) error {
	keys, err := db.NewIter(&pebble.IterOptions{LowerBound: from, UpperBound: before})
	if err == nil {
		use(keys)
		err = errors.Join(keys.Error(), keys.Close())
	}
	if err != nil {
		return fmt.Errorf("read the log: %w", err)
	}
	return nil
}
