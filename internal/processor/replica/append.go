package replica

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/internal/transport/broker"
)

// largestPart keeps one message from holding up a node's heartbeats.
const largestPart = 1 << 20

// ErrDeposed says that another processor has written to the stream, or holds the lease.
var ErrDeposed = errors.New("another processor has taken over")

// Append writes an entry straight after At, or not at all. While the result is unknown, it calls waiting with the cause and retries.
// After an error the entry may yet be in the stream: Next will tell.
func (s *Stream) Append(ctx context.Context, entry *Entry, waiting func(error)) error {
	body, err := entry.encode()
	if err != nil {
		return err
	}
	bodies := slices.Collect(slices.Chunk(body, min(s.conn.RoomIn(s.info), largestPart)))
	// Parts go one at a time. If a rival took one part's place, a later part already sent would be accepted after it.
	for i, body := range bodies {
		p := part{number: i + 1, of: len(bodies), after: entry.After, writer: s.writer, body: body}
		if err := s.put(ctx, p, s.at+uint64(p.number), waiting); err != nil {
			s.writer = rand.Text() // so that a part which lands late is not taken for one of the next entry's
			return err
		}
	}
	s.at += uint64(len(bodies))
	s.through = entry.Through()
	s.parts, s.body = 0, nil
	return nil
}

func (s *Stream) put(ctx context.Context, p part, at uint64, waiting func(error)) error {
	for {
		_, err := s.conn.JetStream.PublishMsg(ctx, p.message(), jetstream.WithExpectLastSequence(at-1), jetstream.WithRetryAttempts(0))
		if err == nil {
			return nil
		}
		// An attempt whose answer was lost may have got in, so only the stream can say whose the place is.
		switch there, found, _ := s.partAt(ctx, at); {
		case found && there.writer == p.writer:
			return nil
		case found:
			return ErrDeposed
		case errors.Is(s.Refresh(ctx), ErrReplaced):
			return ErrReplaced
		case s.info.State.FirstSeq > at:
			return ErrDeposed
		case s.conn.IsClosed():
			return err
		}
		if ctx.Err() == nil {
			waiting(fmt.Errorf("write to %s: %w", broker.LogStream, err))
		}
		if err := broker.Pause(ctx); err != nil {
			return err
		}
	}
}
