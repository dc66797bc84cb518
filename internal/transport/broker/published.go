package broker

import (
	"bufio"
	"context"
	"errors"
	"io"
	"strconv"

	"github.com/nats-io/nats.go/jetstream"
)

// A tail is what a publisher knows of one stream.
type tail struct {
	stream  jetstream.Stream
	end     uint64 // the stream's own last sequence
	foreign uint64 // messages of other clients that have been passed
}

// entryAt returns the entry at a place in a stream. Its sequence is 0 if the message is gone, or another client's.
func entryAt(ctx context.Context, stream jetstream.Stream, at uint64) (sequence uint64, body []byte, err error) {
	message, err := stream.GetMsg(ctx, at)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return 0, nil, CheckGone(stream.CachedInfo(), at)
	}
	if err != nil {
		return 0, nil, err
	}
	if sequence, err := strconv.ParseUint(message.Header.Get(SequenceHeader), 10, 64); err == nil {
		return sequence, message.Data, nil
	}
	return 0, nil, nil
}

// lastEntry returns the last entry at or before a place. Its sequence is 0 if there is none.
func lastEntry(ctx context.Context, stream jetstream.Stream, at uint64) (sequence uint64, body []byte, err error) {
	for ; at >= max(stream.CachedInfo().State.FirstSeq, 1); at-- {
		if sequence, body, err := entryAt(ctx, stream, at); sequence != 0 || err != nil {
			return sequence, body, err
		}
	}
	return 0, nil, nil
}

// firstEntry returns the sequence of the first entry at or after a place, or 0.
func firstEntry(ctx context.Context, stream jetstream.Stream, at uint64) (uint64, error) {
	state := stream.CachedInfo().State
	for at = max(at, state.FirstSeq); at <= state.LastSeq; at++ {
		if sequence, _, err := entryAt(ctx, stream, at); sequence != 0 || err != nil {
			return sequence, err
		}
	}
	return 0, nil
}

// Held returns the sequence of the last entry that a stream has taken, and its body if the stream still has it.
func (p *Publisher) Held(ctx context.Context, name Stream) (sequence uint64, body []byte, err error) {
	stream, err := p.conn.Stream(ctx, name)
	if err != nil {
		return 0, nil, err
	}
	state := stream.CachedInfo().State
	p.tails[name] = &tail{stream: stream, end: state.LastSeq}
	sequence, body, err = lastEntry(ctx, stream, state.LastSeq)
	if sequence == 0 && err == nil {
		return purged(stream.CachedInfo()), nil, nil
	}
	return sequence, body, err
}

// Published returns the body of an entry, or nil if the stream no longer has it. Ask Held first, and then in rising order.
func (p *Publisher) Published(ctx context.Context, name Stream, sequence uint64) ([]byte, error) {
	t := p.tails[name]
	for at := max(sequence+t.foreign, t.stream.CachedInfo().State.FirstSeq); at <= t.end; at++ {
		switch found, body, err := entryAt(ctx, t.stream, at); {
		case err != nil || found > sequence:
			return nil, err
		case found == sequence:
			t.foreign = at - sequence
			return body, nil
		}
	}
	return nil, nil
}

// CopyStream writes the entries that a stream holds, one a line.
func (c *Conn) CopyStream(ctx context.Context, name Stream, to io.Writer) error {
	stream, err := c.Stream(ctx, name)
	if err != nil {
		return err
	}
	out, state := bufio.NewWriter(to), stream.CachedInfo().State
	for at := max(state.FirstSeq, 1); at <= state.LastSeq; at++ {
		sequence, body, err := entryAt(ctx, stream, at)
		if err == nil && sequence != 0 {
			_, err = out.Write(append(body, '\n'))
		}
		if err != nil {
			return err
		}
	}
	return out.Flush()
}
