// Package framing finds the events in a file or message without decoding them,
// so that one broken event does not take its neighbours with it.
package framing

import (
	"bufio"
	"bytes"
	"io"

	"github.com/floatbook/floatbook/events"
)

// A Frame is the bytes of what should be one event.
type Frame struct {
	Text []byte
	Line int // on which it starts, from 1
}

// A Scanner reads events that stand one a line, in JSON arrays, or pretty-printed one after another.
// An event past the size limit is cut just past it, which is enough for Decode to refuse it.
type Scanner struct {
	lines *bufio.Scanner
	framer
}

// NewScanner reads UTF-8 or UTF-16, with or without a byte-order mark.
func NewScanner(r io.Reader) *Scanner {
	s := &Scanner{lines: bufio.NewScanner(&lineFeeds{Reader: toUTF8(r)})}
	s.lines.Buffer(make([]byte, 0, 256<<10), 4*events.MaxEventBytes)
	s.lines.Split(s.split)
	return s
}

// Scan moves to the next frame, and reports whether there is one.
func (s *Scanner) Scan() bool { return s.lines.Scan() }

// Frame returns the current frame. Its text is valid until the next Scan.
func (s *Scanner) Frame() Frame { return Frame{s.lines.Bytes(), s.frameLine} }

// Err returns the error that stopped the reading, if any.
func (s *Scanner) Err() error { return s.lines.Err() }

// MaxMessageEvents is the longest array that one message may hold.
const MaxMessageEvents = 50_000

// Split returns the events of one message. The frames share the message's memory.
// A blank message gives one empty frame, so that it is rejected rather than lost.
func Split(message []byte) ([][]byte, *events.Rejection) {
	var f framer
	const shortEvent = 128
	frames := make([][]byte, 0, min(len(message)/shortEvent, MaxMessageEvents))
	for rest := message; ; {
		advance, frame, _ := f.split(rest, true)
		if frame == nil {
			break
		}
		rest, frames = rest[advance:], append(frames, frame)
		if len(frames) > MaxMessageEvents {
			return nil, events.Reject(events.CodeTooLarge, "the message holds over %d events; send several shorter arrays", MaxMessageEvents)
		}
	}
	if len(frames) == 0 && !bytes.Contains(message, []byte("[")) {
		return [][]byte{message}, nil
	}
	return frames, nil
}
