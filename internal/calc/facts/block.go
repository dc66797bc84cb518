package facts

import (
	"encoding/binary"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// blockBytes holds some sixty entries, which is all that a figure out of order has to move.
const blockBytes = 512

// mostPoints is room for a block of the shortest entries, and one more.
const mostPoints = blockBytes/5 + 1

// A Block is some consecutive entries of a series. An entry holds its differences from the one before
// and ends with its own length: a block is read from its latest day backwards, as every rule reads it.
type Block struct {
	Packed []byte
	Last   Mark
	// Exponent is that of the last entry that was pushed.
	Exponent int8
	// Least and Most are the first and last of its records in the log.
	Least, Most events.Seq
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

func pack(points []point) Block {
	b := Block{Packed: make([]byte, 0, 8*len(points))}
	for i := range points {
		b.push(&points[i])
	}
	return b
}

// unpack appends the entries in order.
func (b Block) unpack(points []point) []point {
	for len(b.Packed) > 0 {
		points = append(points, point{})
		b.pop(&points[len(points)-1])
	}
	slices.Reverse(points)
	return points
}

// lastFigure returns the value and unit of the last entry of a block that has one, without unpacking it.
func (b *Block) lastFigure() *point {
	return &point{unit: b.Last.Unit, coefficient: b.Last.Coefficient, exponent: int32(b.Exponent)}
}

func (b *Block) push(p *point) {
	if len(b.Packed) == 0 || p.Seq < b.Least {
		b.Least = p.Seq
	}
	b.Most, b.Exponent = max(b.Most, p.Seq), int8(p.exponent)
	var scratch [192]byte
	entry, stride := append(scratch[:0], byte(-p.exponent)), p.Seq-b.Last.Seq
	entry = binary.AppendVarint(entry, int64(stride-b.Last.Stride))
	entry = binary.AppendVarint(entry, p.coefficient-b.Last.Coefficient)
	entry = binary.AppendVarint(entry, int64(p.Effective-b.Last.Effective))
	if p.Known != p.Effective || p.unit != b.Last.Unit {
		entry[0] |= irregular
		entry = binary.AppendVarint(entry, int64(p.Known-p.Effective))
		entry = binary.AppendVarint(entry, int64(p.unit-b.Last.Unit))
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
	if need := len(b.Packed) + len(entry); need > cap(b.Packed) {
		b.Packed = append(make([]byte, 0, min(need+need/4+32, max(need, blockBytes))), b.Packed...)
	}
	b.Packed, b.Last = append(b.Packed, entry...), Mark{p.Seq, stride, p.coefficient, p.Effective, p.unit}
}

// pop takes off the last entry. A review reads a year of every security's, so it is kept free of calls and copies.
func (b *Block) pop(p *point) {
	end := len(b.Packed) - 1
	start := end - int(b.Packed[end])
	head, entry := b.Packed[start], cursor{b.Packed[:end], start + 1}
	p.Stamp, p.unit, p.exponent = Stamp{b.Last.Seq, b.Last.Effective, b.Last.Effective}, b.Last.Unit, -int32(head&exponentMask)
	p.coefficient, b.Packed = b.Last.Coefficient, b.Packed[:start]
	b.Last.Seq -= b.Last.Stride
	b.Last.Stride -= events.Seq(signed(entry.next()))
	b.Last.Coefficient -= signed(entry.next())
	b.Last.Effective -= calendar.Day(signed(entry.next()))
	if head&irregular != 0 {
		p.Known += calendar.Day(signed(entry.next()))
		b.Last.Unit -= int32(signed(entry.next()))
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
