package eventlog

import (
	"bytes"
	"errors"
	"fmt"
	"hash/maphash"
	"sync"

	"github.com/cockroachdb/pebble/v2"

	"github.com/floatbook/floatbook/events"
)

const (
	// The filter is loaded from the log in steps, one for every so many look-ups, so a feed that needs few never pays for it.
	lookUpsPerStep, keysPerStep = 1 << 10, 1 << 16

	keysPerWord, firstWords = 4, 1 << 14
)

// A bloomFilter holds, in memory, the identities that have their own keys. For ids that
// do not count up, such as hashes, it saves all but a few per cent of the look-ups in Pebble.
type bloomFilter struct {
	mu      sync.Mutex
	seed    maphash.Seed
	layers  [][]uint64 // each twice the one before
	room    int        // for more keys in the last
	lookUps int
	unread  []byte // the first key that filling has yet to reach, or nil before it begins
	filled  bool
	key     []byte
}

// mayContain reports false only of an identity that has no key of its own in the log.
func (f *bloomFilter) mayContain(log reader, ref events.Ref) (bool, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.filled {
		f.lookUps++
		if f.lookUps%lookUpsPerStep == 0 {
			return true, f.fillStep(log)
		}
		return true, nil
	}
	f.key = identityKey(f.key, identityPrefix, ref)
	place, bits := f.hash(f.key)
	for _, layer := range f.layers {
		if layer[place&(len(layer)-1)]&bits == bits {
			return true, nil
		}
	}
	return false, nil
}

// add adds records that have been committed. Before filling begins it does nothing, since filling will find them.
func (f *bloomFilter) add(records []*events.Record) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.unread == nil {
		return
	}
	for _, record := range records {
		f.key = identityKey(f.key, identityPrefix, record.Event.Ref)
		f.set(f.key)
	}
}

func (f *bloomFilter) fillStep(log reader) error {
	if f.unread == nil {
		f.unread, f.seed = []byte(identityPrefix), maphash.MakeSeed()
	}
	keys, err := log.store.NewIter(&pebble.IterOptions{LowerBound: f.unread, UpperBound: seriesEnd([]byte(identityPrefix))})
	if err != nil {
		return fmt.Errorf("read the log: %w", err)
	}
	more := keys.First()
	for read := 0; more && read < keysPerStep; more, read = keys.Next(), read+1 {
		f.set(keys.Key())
	}
	if more {
		f.unread = bytes.Clone(keys.Key())
	}
	if err := errors.Join(keys.Error(), keys.Close()); err != nil {
		return fmt.Errorf("read the log: %w", err)
	}
	f.filled = !more
	return nil
}

func (f *bloomFilter) set(key []byte) {
	if f.room == 0 {
		words := firstWords << len(f.layers)
		f.layers, f.room = append(f.layers, make([]uint64, words)), words*keysPerWord
	}
	place, bits := f.hash(key)
	layer := f.layers[len(f.layers)-1]
	layer[place&(len(layer)-1)] |= bits
	f.room--
}

// hash gives a key six bits of one word, so that asking a layer is one read of memory.
func (f *bloomFilter) hash(key []byte) (place int, bits uint64) {
	hash := maphash.Bytes(f.seed, key)
	for range 6 {
		bits, hash = bits|1<<(hash&63), hash>>6
	}
	return int(hash), bits
}
