package facts

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// A Series holds one security's daily figures in order of effective day, ties in log order.
//
// These are nearly all the events there are, and a retraction can bring any of them back
// into use, so each is packed into about seven bytes that the garbage collector need not
// follow. An entry holds its differences from the one before and ends with its own
// length: the series is read from its latest day backwards, as every rule reads it.
type Series struct {
	Packed []byte
	Last   Mark
	// Leaps are the days, in order, on which a figure may be far from the one before. Only a Watched series notes them.
	Leaps   []calendar.Day
	Watched bool
}

// IsDaily reports whether data is a daily figure, and so is kept in a series.
func IsDaily(data events.Data) bool {
	switch data.(type) {
	case *events.PriceClosed, *events.ForeignHoldingReported:
		return true
	}
	return false
}

// A Mark is the part of an entry that is stored as a difference.
type Mark struct {
	Seq         events.Seq
	Stride      events.Seq // from the entry before; daily files keep it nearly the same
	Coefficient int64
	Effective   calendar.Day
	Unit        int32
}

// A point is one entry, unpacked. What unit and extra mean is up to the series' owner.
type point struct {
	Stamp
	unit        int32
	extra       uint64
	coefficient int64
	exponent    int32
	long        string // the value as text, if it has too many digits for coefficient
}

// Bits of an entry's first byte, which says what follows and holds a small exponent.
const (
	hasExtra  = 1 << (7 - iota)
	irregular // known on another day than effective, or in another unit than the entry before
	isLong
	exponentMask = isLong - 1
)

func newPoint(s Stamp, value decimal.Decimal, unit int32, extra uint64) point {
	p := point{Stamp: s, unit: unit, extra: extra}
	if e := value.Exponent(); value.NumDigits() > 18 || e > 0 || e < -exponentMask {
		p.long = value.String()
	} else {
		p.coefficient, p.exponent = value.CoefficientInt64(), e
	}
	return p
}

func (p *point) value() decimal.Decimal {
	if p.long != "" {
		return decimal.RequireFromString(p.long)
	}
	return decimal.New(p.coefficient, p.exponent)
}

func (s *Series) add(p point) {
	later := s.popWhile(func(last Mark) bool { return last.Effective > p.Effective })
	s.push(p)
	s.pushBack(later)
}

func (s *Series) retract(seq events.Seq) {
	for p := range s.backward() {
		if p.Seq == seq {
			later := s.popWhile(func(last Mark) bool { return last.Seq != seq })
			s.pop(p)
			s.pushBack(later)
			return
		}
	}
}

// backward yields the entries, the latest first, each over the one before.
func (s *Series) backward() iter.Seq[*point] {
	return func(yield func(*point) bool) {
		var p point
		for rest := *s; len(rest.Packed) > 0; {
			rest.pop(&p)
			if !yield(&p) {
				return
			}
		}
	}
}

func (s *Series) popWhile(test func(last Mark) bool) (popped []point) {
	for len(s.Packed) > 0 && test(s.Last) {
		popped = append(popped, point{})
		s.pop(&popped[len(popped)-1])
	}
	return popped
}

func (s *Series) pushBack(popped []point) {
	for _, p := range slices.Backward(popped) {
		s.push(p)
	}
}

func (s *Series) push(p point) {
	if s.Watched {
		s.noteLeap(&p)
	}
	var scratch [192]byte
	entry, stride := append(scratch[:0], byte(-p.exponent)), p.Seq-s.Last.Seq
	entry = binary.AppendVarint(entry, int64(stride-s.Last.Stride))
	entry = binary.AppendVarint(entry, p.coefficient-s.Last.Coefficient)
	entry = binary.AppendVarint(entry, int64(p.Effective-s.Last.Effective))
	if p.Known != p.Effective || p.unit != s.Last.Unit {
		entry[0] |= irregular
		entry = binary.AppendVarint(entry, int64(p.Known-p.Effective))
		entry = binary.AppendVarint(entry, int64(p.unit-s.Last.Unit))
	}
	if p.extra != 0 {
		entry[0] |= hasExtra
		entry = binary.AppendUvarint(entry, p.extra)
	}
	if p.long != "" {
		entry[0] |= isLong
		entry = append(entry, p.long...)
	}
	entry = append(entry, byte(len(entry)))
	// Growing by a quarter, not by doubling, keeps the slack of a whole market small.
	if need := len(s.Packed) + len(entry); need > cap(s.Packed) {
		s.Packed = append(make([]byte, 0, need+need/4+32), s.Packed...)
	}
	s.Packed, s.Last = append(s.Packed, entry...), Mark{p.Seq, stride, p.coefficient, p.Effective, p.unit}
}

// pop takes off the last entry. A review reads a year of every security's, so it is kept free of calls and copies.
func (s *Series) pop(p *point) {
	end := len(s.Packed) - 1
	start := end - int(s.Packed[end])
	head, entry := s.Packed[start], cursor{s.Packed[:end], start + 1}
	p.Stamp, p.unit, p.exponent = Stamp{s.Last.Seq, s.Last.Effective, s.Last.Effective}, s.Last.Unit, -int32(head&exponentMask)
	p.coefficient, s.Packed = s.Last.Coefficient, s.Packed[:start]
	s.Last.Seq -= s.Last.Stride
	s.Last.Stride -= events.Seq(signed(entry.next()))
	s.Last.Coefficient -= signed(entry.next())
	s.Last.Effective -= calendar.Day(signed(entry.next()))
	if head&irregular != 0 {
		p.Known += calendar.Day(signed(entry.next()))
		s.Last.Unit -= int32(signed(entry.next()))
	}
	p.extra = 0
	if head&hasExtra != 0 {
		p.extra = entry.next()
	}
	p.long = ""
	if head&isLong != 0 {
		p.long = string(entry.bytes[entry.at:])
	}
}

type cursor struct {
	bytes []byte
	at    int
}

// next reads a varint that push wrote.
func (c *cursor) next() (n uint64) {
	for shift := 0; ; shift += 7 {
		b := c.bytes[c.at]
		c.at++
		n |= uint64(b&0x7f) << (shift & 63)
		if b < 0x80 {
			return n
		}
	}
}

func signed(zigzag uint64) int64 { return int64(zigzag>>1) ^ -int64(zigzag&1) }
