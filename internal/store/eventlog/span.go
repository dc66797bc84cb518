package eventlog

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"github.com/floatbook/floatbook/events"
)

const (
	// defaultSpanSize identities take 17 MB while they are listed in memory.
	defaultSpanSize  = 400_000
	identitiesInPage = 128
	// identitiesInWord of a filter let through about one new identity in a thousand.
	identitiesInWord = 3
)

// A span is the identities of many commits, sorted and in pages. Only its Bloom filter is in memory.
type span struct {
	number uint64
	filter []uint64
}

// bitsOf gives a digest eight bits of one word, so that asking a filter is one read of memory.
func (s *span) bitsOf(d digest) (word *uint64, bits uint64) {
	for _, b := range d[8:] {
		bits |= 1 << (b & 63)
	}
	return &s.filter[uint64(binary.BigEndian.Uint32(d[:]))*uint64(len(s.filter))>>32], bits
}

func (s *span) mayHold(d digest) bool {
	word, bits := s.bitsOf(d)
	return *word&bits == bits
}

func (s *span) pageKey(last digest) []byte { return append(numbered(spanPrefix, s.number), last[:]...) }

// find reads the one page that may hold a digest.
func (s *span) find(db *pebble.DB, wanted digest) (seq events.Seq, err error) {
	err = iterate(db, s.pageKey(wanted), numbered(spanPrefix, s.number+1), func(pages *pebble.Iterator) {
		if !pages.First() {
			return
		}
		for page := pages.Value(); len(page) >= identityBytes && seq == 0; page = page[identityBytes:] {
			if digest(page) == wanted {
				seq = identityAt(page).seq
			}
		}
	})
	return seq, err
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

func decodeSpan(number uint64, filter []byte) (span, error) {
	s := span{number, make([]uint64, len(filter)/8)}
	if n, err := binary.Decode(filter, binary.BigEndian, s.filter); n == 0 || err != nil {
		return s, errDamagedIdentities
	}
	return s, nil
}

// closeSpan replaces the lists with a span, in one batch.
func (x *identityIndex) closeSpan() error {
	all := make([]identity, 0, len(x.listed))
	for d, seq := range x.listed {
		all = append(all, identity{d, seq})
	}
	slices.SortFunc(all, func(a, b identity) int {
		if order := cmp.Compare(binary.BigEndian.Uint64(a.digest[:]), binary.BigEndian.Uint64(b.digest[:])); order != 0 {
			return order
		}
		return slices.Compare(a.digest[8:], b.digest[8:])
	})
	s := span{uint64(len(x.spans)) + 1, make([]uint64, 1+len(all)/identitiesInWord)}
	w := writer{batch: x.db.NewBatchWithSize(len(all) * (identityBytes + 4))}
	for page := range slices.Chunk(all, identitiesInPage) {
		w.value = w.value[:0]
		for _, id := range page {
			word, bits := s.bitsOf(id.digest)
			*word |= bits
			w.value = id.appendTo(w.value)
		}
		w.set(s.pageKey(page[len(page)-1].digest), w.value)
	}
	filter, err := binary.Append(nil, binary.BigEndian, s.filter)
	w.set(numbered(filterPrefix, s.number), filter)
	w.err = cmp.Or(w.err, err, w.batch.DeleteRange([]byte(listPrefix), seriesEnd([]byte(listPrefix)), nil))
	if err := errors.Join(w.commit(), w.batch.Close()); err != nil {
		return err
	}
	x.spans = append(x.spans, s)
	clear(x.listed)
	return nil
}
