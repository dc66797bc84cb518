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
	// A sieve is filled a step at a time, and only for a feed whose look-ups pay for that.
	lookUpsPerStep, keysPerStep = 1 << 10, 1 << 16

	keysPerWord, firstWords = 4, 1 << 14
)

// A sieve is a Bloom filter of the identities that have their own keys. It spares
// ids that do not count up, such as hashes, all but a few in a hundred of their look-ups.
type sieve struct {
	mu      sync.Mutex
	seed    maphash.Seed
	layers  [][]uint64 // each twice the one before
	room    int        // for more keys in the last
	lookUps int
	unread  []byte // the first key that filling has yet to reach, or nil before it begins
	filled  bool
	key     []byte
}

// mayHold reports false only of an identity that has no key of its own in the log.
func (s *sieve) mayHold(log reader, ref events.Ref) (bool, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.filled {
		s.lookUps++
		if s.lookUps%lookUpsPerStep == 0 {
			return true, s.fillStep(log)
		}
		return true, nil
	}
	s.key = identityKey(s.key, identityPrefix, ref)
	place, bits := s.hash(s.key)
	for _, layer := range s.layers {
		if layer[place&(len(layer)-1)]&bits == bits {
			return true, nil
		}
	}
	return false, nil
}

// add takes in records once they are in the log. Any that come before filling begins are found by that.
func (s *sieve) add(records []*events.Record) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.unread == nil {
		return
	}
	for _, record := range records {
		s.key = identityKey(s.key, identityPrefix, record.Event.Ref)
		s.set(s.key)
	}
}

func (s *sieve) fillStep(log reader) error {
	if s.unread == nil {
		s.unread, s.seed = []byte(identityPrefix), maphash.MakeSeed()
	}
	keys, err := log.store.NewIter(&pebble.IterOptions{LowerBound: s.unread, UpperBound: seriesEnd([]byte(identityPrefix))})
	if err != nil {
		return fmt.Errorf("read the log: %w", err)
	}
	more := keys.First()
	for read := 0; more && read < keysPerStep; more, read = keys.Next(), read+1 {
		s.set(keys.Key())
	}
	if more {
		s.unread = bytes.Clone(keys.Key())
	}
	if err := errors.Join(keys.Error(), keys.Close()); err != nil {
		return fmt.Errorf("read the log: %w", err)
	}
	s.filled = !more
	return nil
}

func (s *sieve) set(key []byte) {
	if s.room == 0 {
		words := firstWords << len(s.layers)
		s.layers, s.room = append(s.layers, make([]uint64, words)), words*keysPerWord
	}
	place, bits := s.hash(key)
	layer := s.layers[len(s.layers)-1]
	layer[place&(len(layer)-1)] |= bits
	s.room--
}

// hash gives a key six bits of one word, so that asking a layer is one read of memory.
func (s *sieve) hash(key []byte) (place int, bits uint64) {
	hash := maphash.Bytes(s.seed, key)
	for range 6 {
		bits, hash = bits|1<<(hash&63), hash>>6
	}
	return int(hash), bits
}
