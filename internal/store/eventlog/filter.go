package eventlog

import (
	"encoding/binary"
	"iter"
)

const (
	// blocksInFilter let through about one new identity in a thousand, once a span is full.
	blocksInFilter = 1 << 16
	// filtersInRow are kept side by side, since each new identity asks the same block of every span.
	filtersInRow = 8
)

// A filter is the Bloom filter of a span. All the bits of a digest are in one block, so that asking is one read of memory.
type filter [blocksInFilter]block

type block [2]uint64

// bitsOf returns a digest's block, and six bits in each of its words.
func bitsOf(d digest) (place uint16, bits block) {
	for i, b := range d[4:] {
		bits[i&1] |= 1 << (b & 63)
	}
	return binary.BigEndian.Uint16(d[:]), bits
}

func (b *block) has(bits block) bool { return bits[0]&^b[0]|bits[1]&^b[1] == 0 }

func (f *filter) add(d digest) {
	place, bits := bitsOf(d)
	f[place][0] |= bits[0]
	f[place][1] |= bits[1]
}

func (f *filter) mayHold(d digest) bool {
	place, bits := bitsOf(d)
	return f[place].has(bits)
}

// spanFilters are the filters of the closed spans, which are numbered from 1.
type spanFilters struct {
	count uint64
	rows  []*[blocksInFilter][filtersInRow]block
}

func (s *spanFilters) add(f *filter) {
	column := s.count % filtersInRow
	if column == 0 {
		s.rows = append(s.rows, new([blocksInFilter][filtersInRow]block))
	}
	rows := s.rows[len(s.rows)-1]
	for place := range f {
		rows[place][column] = f[place]
	}
	s.count++
}

// mayHold yields the numbers of the spans that may hold a digest.
func (s *spanFilters) mayHold(d digest) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		place, bits := bitsOf(d)
		for i, rows := range s.rows {
			for column := range filtersInRow {
				if rows[place][column].has(bits) && !yield(uint64(i*filtersInRow+column+1)) {
					return
				}
			}
		}
	}
}

func (f *filter) encode() []byte {
	stored := make([]byte, 0, 16*blocksInFilter)
	for _, b := range f {
		stored = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(stored, b[0]), b[1])
	}
	return stored
}

func (f *filter) decode(stored []byte) error {
	if len(stored) != 16*blocksInFilter {
		return errDamagedIdentities
	}
	for place := range f {
		f[place] = block{binary.BigEndian.Uint64(stored[16*place:]), binary.BigEndian.Uint64(stored[16*place+8:])}
	}
	return nil
}
