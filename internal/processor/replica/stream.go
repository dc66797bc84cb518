package replica

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

var (
	// ErrReplaced says that the stream is no longer the one that was opened. Open it again.
	ErrReplaced = errors.New("stream " + string(broker.LogStream) + " has been deleted or has lost its end")
	// ErrUnreadable says that an entry is whole, and that this release cannot read it.
	ErrUnreadable = errors.New("cannot be read")
)

// A Stream is one processor's place in the replicated log, for reading and writing. It is for one goroutine.
//
// It asks for each message by its number. A consumer would live on one node, and be lost with it.
type Stream struct {
	conn   *broker.Conn
	stream jetstream.Stream
	info   *jetstream.StreamInfo // as of the last Refresh
	writer string

	at      uint64     // the last message read or written
	through events.Seq // the last record of the last whole entry up to there
	parts   int        // of an entry that is not whole yet,
	body    []byte     // and their bytes
}

// Open finds the place from which a log that ends at a record should read: the entry that holds that record.
func Open(ctx context.Context, conn *broker.Conn, last events.Seq) (*Stream, error) {
	stream, err := conn.Stream(ctx, broker.LogStream)
	if err != nil {
		return nil, err
	}
	s := &Stream{conn: conn, stream: stream, info: stream.CachedInfo(), writer: rand.Text()}
	found, err := s.seek(ctx, last)
	if err == nil && found.number < found.of { // the log is ahead of the stream, which ends in an unfinished entry
		_, err = s.seek(ctx, found.after)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// seek goes to the start of the last entry that begins before a record, and returns its last part.
func (s *Stream) seek(ctx context.Context, record events.Seq) (found part, err error) {
	s.at = max(s.info.State.FirstSeq, 1) - 1
	for low, high := s.at+1, s.End(); low <= high; {
		middle := low + (high-low)/2
		at, p, err := s.partFrom(ctx, middle, high)
		switch {
		case err != nil:
			return part{}, err
		case p.number == 0 || p.after >= record:
			high = middle - 1
		default:
			found = p
			s.at = at - uint64(p.number)
			low = at + 1
		}
	}
	return found, nil
}

// partFrom returns the first part in a range, if there is one.
func (s *Stream) partFrom(ctx context.Context, first, last uint64) (uint64, part, error) {
	for at := first; at <= last; at++ {
		if p, _, err := s.partAt(ctx, at); p.number != 0 || err != nil {
			return at, p, err
		}
	}
	return 0, part{}, nil
}

// Refresh learns how far the stream now goes.
func (s *Stream) Refresh(ctx context.Context) error {
	stream, err := s.conn.Stream(ctx, broker.LogStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return ErrReplaced
	}
	if err != nil {
		return err
	}
	info := stream.CachedInfo()
	if broker.Identity(info) != broker.Identity(s.info) || info.State.LastSeq < s.at {
		return ErrReplaced
	}
	s.info = info
	return nil
}

// At returns the last message read or written.
func (s *Stream) At() uint64 { return s.at }

// End returns the last message that the stream had when it was last asked.
func (s *Stream) End() uint64 { return s.info.State.LastSeq }

// Through returns the last record of the entries up to At.
func (s *Stream) Through() events.Seq { return s.through }

// Seed returns how many records the log had when the stream was made for it. Nobody may lead with fewer.
func (s *Stream) Seed() events.Seq { return broker.Seed(s.info) }

// Next returns the next whole entry up to End, or nil. After an error of NATS it can be called again.
func (s *Stream) Next(ctx context.Context) (*Entry, error) {
	for s.at < s.End() {
		at := max(s.at+1, s.info.State.FirstSeq)
		if at > s.End() { // all has been purged
			s.at = s.End()
			break
		}
		p, found, err := s.partAt(ctx, at)
		if err == nil && !found {
			err = broker.CheckGone(s.info, at)
		}
		if err != nil {
			return nil, err
		}
		s.at = at
		// A first part ends whatever an earlier writer left unfinished.
		if p.number != s.parts+1 {
			s.parts, s.body = 0, nil
			if p.number != 1 {
				continue
			}
		}
		s.parts, s.body = p.number, append(s.body, p.body...)
		if p.number < p.of {
			continue
		}
		entry, err := decodeEntry(s.body)
		s.parts, s.body = 0, nil
		if err != nil {
			return nil, fmt.Errorf("message %d of %s %w: %w", at, broker.LogStream, ErrUnreadable, err)
		}
		s.through = entry.Through()
		return entry, nil
	}
	return nil, nil
}
