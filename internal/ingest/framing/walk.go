package framing

import (
	"bytes"

	"github.com/floatbook/floatbook/events"
)

// lookahead is how much of the next line may be needed to tell whether it starts another event.
const lookahead = 64 << 10

// A walk follows the brackets and strings of one frame of JSON, valid or not, to its end.
type walk struct {
	inArray bool
	column  int  // at which the frame starts
	first   byte // of the frame
	stage   stage

	depth           int
	lists           uint64 // a bit for each of the innermost open brackets: whether it is square
	quoted, escaped bool
	last            byte // outside strings and spaces
	indent          int  // of the last line that is not blank
	searched        int  // how much of the next line is known to hold no line end
	cutShort        bool
}

type stage uint8

const (
	firstLine stage = iota // outside an array, most events are one line and need no walking
	walking
	afterObject // outside an array, text after an object on its line makes the line a bad one
	restOfLine
)

// measure goes on from byte at. It returns the frame's size or, if its end is not in sight, how far it got.
func (w *walk) measure(data []byte, at int, atEOF bool) (size int, whole bool) {
	if w.stage == firstLine && !w.inArray {
		end, ended := lineEnd(data, at, atEOF)
		switch {
		case end > events.MaxEventBytes || w.first != '{':
			w.stage, at = restOfLine, end
		case !ended, closes(data[:end]):
			return end, ended
		default:
			w.stage, at = walking, 0
		}
	}
	if w.stage <= walking {
		at, whole = w.follow(data, at, atEOF)
		if w.stage != afterObject {
			return at, whole
		}
	}
	for ; w.stage == afterObject && at < len(data) && data[at] != '\n'; at++ {
		if !isSpace(data[at]) {
			if data[at] == ',' || data[at] == ']' { // of an array whose start was lost
				return at, true
			}
			w.stage = restOfLine
		}
	}
	return lineEnd(data, at, atEOF)
}

func lineEnd(data []byte, from int, atEOF bool) (end int, ended bool) {
	if i := bytes.IndexByte(data[from:], '\n'); i >= 0 {
		return from + i, true
	}
	return len(data), atEOF
}

func closes(line []byte) bool {
	return bytes.HasSuffix(bytes.TrimRight(line, " \t\r"), []byte("}")) &&
		bytes.Count(line, []byte("{")) == bytes.Count(line, []byte("}"))
}

// endsPlainText holds the bytes that mean something inside a string.
var endsPlainText = [256]bool{'"': true, '\\': true, '\n': true}

func (w *walk) follow(data []byte, from int, atEOF bool) (size int, whole bool) {
	for i := from; i < len(data); i++ {
		if w.quoted && !w.escaped {
			for i < len(data)-1 && !endsPlainText[data[i]] {
				i++
			}
		}
		c := data[i]
		if c == '\n' {
			if ends, sure := w.endsBefore(data[i+1:], atEOF); ends || !sure {
				return i, ends
			}
		}
		if w.depth == 0 && !w.quoted && w.last != 0 && (c == ',' || c == ']') {
			return i, true
		}
		if w.step(c) {
			if !w.inArray {
				w.stage = afterObject
			}
			return i + 1, true
		}
	}
	w.cutShort = atEOF
	return len(data), atEOF
}

// endsBefore reports whether the frame ends at a line end, which it may need the next line to be sure of.
func (w *walk) endsBefore(rest []byte, atEOF bool) (ends, sure bool) {
	if w.quoted || w.depth == 0 {
		w.cutShort = true
		return true, true
	}
	rest = rest[:min(len(rest), lookahead)]
	end, ended := lineEnd(rest, w.searched, atEOF || len(rest) == lookahead)
	if !ended {
		w.searched = end
		return false, false
	}
	next := bytes.TrimLeft(rest[:end], " \t")
	indent := end - len(next)
	w.cutShort = w.opensEvent(bytes.TrimRight(next, " \t\r"), indent)
	w.searched = 0
	if len(bytes.TrimSpace(next)) > 0 {
		w.indent = indent
	}
	return w.cutShort, true
}

// opensEvent reports whether a line starts another event, so that the one before it was cut short.
func (w *walk) opensEvent(line []byte, indent int) bool {
	if !bytes.HasPrefix(bytes.TrimPrefix(line, []byte("[")), []byte("{")) {
		return false
	}
	valueMayFollow := w.last == ':' || w.lists&1 == 1 && (w.last == '[' || w.last == ',')
	backAtMargin := len(line) == 1 && indent == w.column && w.indent > indent
	return !valueMayFollow && indent <= w.column || backAtMargin || hasMember(line, `"source"`) && hasMember(line, `"type"`)
}

func hasMember(line []byte, quotedName string) bool {
	for found := true; found; {
		_, line, found = bytes.Cut(line, []byte(quotedName))
		if bytes.HasPrefix(bytes.TrimLeft(line, " "), []byte(":")) {
			return true
		}
	}
	return false
}

// step takes a byte, and reports whether it closes the outermost bracket.
func (w *walk) step(c byte) bool {
	if !w.quoted && !isSpace(c) {
		w.last = c
	}
	switch {
	case w.escaped:
		w.escaped = false
	case w.quoted:
		w.escaped, w.quoted = c == '\\', c != '"'
	case c == '"':
		w.quoted = true
	case c == '{':
		w.depth, w.lists = w.depth+1, w.lists<<1
	case c == '[':
		w.depth, w.lists = w.depth+1, w.lists<<1|1
	case c == '}' || c == ']':
		w.depth, w.lists = w.depth-1, w.lists>>1
		return w.depth <= 0
	}
	return false
}
