package eventlog

import (
	"bytes"
	"errors"

	"github.com/cockroachdb/pebble/v2"
)

// Receipts returns all the receipts, by their keys.
func (r reader) Receipts() (map[Hash][]byte, error) {
	last := Hash(bytes.Repeat([]byte{0xff}, len(Hash{})))
	entries, err := r.store.NewIter(&pebble.IterOptions{LowerBound: receiptKey(Hash{}), UpperBound: append(receiptKey(last), 0)})
	if err != nil {
		return nil, err
	}
	receipts := map[Hash][]byte{}
	for valid := entries.First(); valid; valid = entries.Next() {
		var key Hash
		copy(key[:], entries.Key()[len(receiptPrefix):])
		receipts[key] = bytes.Clone(entries.Value())
	}
	return receipts, errors.Join(entries.Error(), entries.Close())
}
