package framing

import (
	"bytes"

	"github.com/floatbook/floatbook/events"
)

// A framer cuts a byte stream into frames.
type framer struct {
	inArray    bool
	discarding bool // the rest of an oversized line
	newlines   int
	frameLine  int
	// wanted is how many bytes to wait for before looking again at an unfinished
	// frame, so that one arriving in small reads is not scanned for each of them.
	wanted int
}

const patientSize = 16 << 10

// split is a bufio.SplitFunc.
func (f *framer) split(data []byte, atEOF bool) (advance int, frame []byte, err error) {
	if len(data) < f.wanted && !atEOF {
		return 0, nil, nil
	}
	start, ready := f.skip(data, atEOF)
	f.newlines += bytes.Count(data[:start], []byte("\n"))
	if !ready {
		return start, nil, nil
	}
	rest := data[start:]
	size, whole := f.measure(rest, atEOF)
	switch {
	case whole:
	case len(rest) > events.MaxEventBytes:
		size, f.discarding = len(rest), true
	default:
		if len(rest) > patientSize {
			f.wanted = len(rest) + len(rest)/4
		}
		return start, nil, nil
	}
	f.wanted, f.frameLine = 0, f.newlines+1
	f.newlines += bytes.Count(rest[:size], []byte("\n"))
	if size > events.MaxEventBytes {
		return start + size, rest[:events.MaxEventBytes+1], nil
	}
	return start + size, rest[:max(1, len(bytes.TrimRight(rest[:size], " \t\r\n")))], nil
}

// skip passes over what stands between events, and reports whether a frame starts where it stops.
func (f *framer) skip(data []byte, atEOF bool) (start int, ready bool) {
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case f.discarding:
			f.discarding = c != '\n'
		case isSpace(c) || c == ',':
		case c == ']' && f.inArray:
			f.inArray = false
		case bytes.HasPrefix(data[i:], byteOrderMark): // also between files that were joined
			i += len(byteOrderMark) - 1
		case c == '[' && !f.inArray:
			next := bytes.TrimLeft(data[i+1:], " \t\r\n")
			if len(next) == 0 {
				return i, atEOF || len(data)-i > events.MaxEventBytes
			}
			f.inArray = true
		default:
			return i, true
		}
	}
	return len(data), false
}

// measure returns the size of the frame at the start of data, if its end is in sight.
func (f *framer) measure(data []byte, atEOF bool) (size int, whole bool) {
	if !f.inArray {
		line, _, ended := bytes.Cut(data, []byte("\n"))
		switch {
		case !ended && !atEOF:
			return 0, false
		// Text that opens no object is one bad line; a line that closes its own is the usual event.
		case data[0] != '{', closes(line):
			return len(line), true
		}
	}
	var w walk
	for i := 0; i < len(data); i++ {
		c := data[i]
		if c == '\n' {
			next, _, ended := bytes.Cut(data[i+1:], []byte("\n"))
			if w.quoted || w.depth == 0 || opensEvent(next) {
				f.inArray = f.inArray && data[0] != '['
				return i, true
			}
			if !ended && !atEOF {
				return 0, false
			}
		}
		if i > 0 && w.depth == 0 && !w.quoted && (c == ',' || c == ']') {
			return i, true
		}
		if w.step(c) {
			return f.withTail(data, i+1, atEOF)
		}
	}
	return len(data), atEOF
}

// withTail keeps what follows an object on its line in the same frame: outside an array it makes the line a bad one.
func (f *framer) withTail(data []byte, size int, atEOF bool) (int, bool) {
	if f.inArray {
		return size, true
	}
	tail, _, ended := bytes.Cut(data[size:], []byte("\n"))
	if len(bytes.Trim(tail, " \t\r,]")) > 0 {
		size += len(tail)
	}
	return size, ended || atEOF
}

func closes(line []byte) bool {
	return bytes.HasSuffix(bytes.TrimRight(line, " \t\r"), []byte("}")) &&
		bytes.Count(line, []byte("{")) == bytes.Count(line, []byte("}"))
}

// opensEvent reports whether a line starts another event, so that the one before it was cut short.
func opensEvent(line []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(line, " \t"), []byte("{")) &&
		bytes.Contains(line, []byte(`"source"`)) && bytes.Contains(line, []byte(`"type"`))
}

// A walk follows the brackets and strings of JSON, valid or not.
type walk struct {
	depth           int
	quoted, escaped bool
}

// step takes a byte, and reports whether it closes the outermost bracket.
func (w *walk) step(c byte) bool {
	switch {
	case w.escaped:
		w.escaped = false
	case w.quoted:
		w.escaped, w.quoted = c == '\\', c != '"'
	case c == '"':
		w.quoted = true
	case c == '{' || c == '[':
		w.depth++
	case c == '}' || c == ']':
		w.depth--
		return w.depth <= 0
	}
	return false
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\r' || c == '\n' }
