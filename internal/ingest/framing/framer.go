package framing

import (
	"bytes"

	"github.com/floatbook/floatbook/events"
)

// A framer cuts a byte stream into frames. It looks at each byte a bounded number of
// times, and gives the same frames however the stream is cut into reads.
type framer struct {
	inArray  bool
	damaged  bool // an event of this array was cut short, so the array may never close
	newlines int
	column   int // of the next byte, between frames

	frameLine int
	open      bool // a frame has begun whose end is not yet in sight
	walk      walk
	seen      int  // how much of it has been walked
	oversized bool // it has been given out already, and its rest is being dropped
}

// unclosedArray is the frame for an array that stops between two events, as a broken download may.
var unclosedArray = []byte("[")

// split is a bufio.SplitFunc.
func (f *framer) split(data []byte, atEOF bool) (advance int, frame []byte, err error) {
	for frame == nil {
		if !f.open {
			gap, ready := f.skip(data[advance:], atEOF)
			advance += gap
			if !ready && atEOF && f.inArray && !f.damaged {
				f.inArray = false
				return advance, unclosedArray, nil
			} else if !ready {
				return advance, nil, nil
			}
			f.frameLine = f.newlines + 1
			f.open, f.walk = true, walk{inArray: f.inArray, column: f.column, first: data[advance]}
		}
		var used int
		used, frame = f.take(data[advance:], atEOF)
		advance += used
		if f.open {
			break
		}
	}
	return advance, frame, nil
}

// take goes on with the open frame, and returns it once it is whole or too large.
func (f *framer) take(data []byte, atEOF bool) (used int, frame []byte) {
	size, whole := f.walk.measure(data, f.seen, atEOF)
	if !whole && !f.oversized && size <= events.MaxEventBytes {
		f.seen = size
		return 0, nil
	}
	switch {
	case f.oversized:
	case size > events.MaxEventBytes:
		frame = data[:events.MaxEventBytes+1]
	default:
		frame = data[:max(1, len(bytes.TrimRight(data[:size], " \t\r\n")))]
	}
	f.newlines += bytes.Count(data[:size], []byte("\n"))
	f.seen, f.oversized, f.column = 0, !whole, pastIndent
	if whole {
		if f.walk.cutShort {
			f.damaged, f.inArray = true, f.inArray && f.walk.first != '['
		}
		f.open = false
	}
	return size, frame
}

// pastIndent is a column that no line's indentation reaches.
const pastIndent = 1 << 30

// skip passes over what stands between events, and reports whether a frame starts where it stops.
func (f *framer) skip(data []byte, atEOF bool) (gap int, ready bool) {
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == '\n':
			f.newlines, f.column = f.newlines+1, 0
		case isSpace(c) || c == ',':
			f.column = min(f.column+1, pastIndent)
		case c == ']' && (f.inArray || f.damaged):
			f.inArray, f.damaged = false, false
		case c == '[' && (!f.inArray || f.damaged && f.column == 0):
			f.inArray, f.damaged, f.frameLine = true, false, f.newlines+1
			f.column = min(f.column+1, pastIndent)
		case bytes.HasPrefix(data[i:], byteOrderMark): // also between files that were joined
			i += len(byteOrderMark) - 1
		default:
			return i, atEOF || !bytes.HasPrefix(byteOrderMark, data[i:])
		}
	}
	return len(data), false
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\r' || c == '\n' }
