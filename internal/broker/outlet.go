package broker

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/eventlog"
)

// SequenceHeader holds the number of a notice or rejection in its channel.
const SequenceHeader = "Floatbook-Sequence"

// An Outlet publishes the outbox's entries to their streams. After any error, ask Held again before Send.
type Outlet struct {
	conn   *Conn
	record func(events.Seq) (*events.Record, error)
	ends   map[eventlog.Channel]uint64 // each stream's own last sequence
}

// NewOutlet returns an outlet that reads rejected events through record.
func (c *Conn) NewOutlet(record func(events.Seq) (*events.Record, error)) *Outlet {
	return &Outlet{c, record, map[eventlog.Channel]uint64{}}
}

func streamOf(channel eventlog.Channel) Stream {
	if channel == eventlog.Rejections {
		return RejectedStream
	}
	return TopicStream(events.Topic(channel))
}

// Held returns the sequence of the last entry that a channel's stream has taken, and its body if the stream still has it.
func (o *Outlet) Held(ctx context.Context, channel eventlog.Channel) (sequence uint64, body []byte, err error) {
	stream, err := o.conn.JetStream.Stream(ctx, string(streamOf(channel)))
	if err != nil {
		return 0, nil, err
	}
	state := stream.CachedInfo().State
	o.ends[channel] = state.LastSeq
	purged := max(state.FirstSeq, 1) - 1
	// Pass over anything that another client has published on our subjects.
	for at := state.LastSeq; at > purged; at-- {
		message, err := stream.GetMsg(ctx, at)
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			continue
		}
		if err != nil {
			return 0, nil, err
		}
		if sequence, err := strconv.ParseUint(message.Header.Get(SequenceHeader), 10, 64); err == nil {
			return sequence, message.Data, nil
		}
	}
	return purged, nil, nil
}

// Send publishes consecutive entries of one channel without waiting for each, and returns when the stream has all.
// Each names the message that it must follow, so a fault leaves the stream with some first ones and no gap.
func (o *Outlet) Send(ctx context.Context, entries []eventlog.Outgoing) error {
	channel := entries[0].Channel
	acks := make([]jetstream.PubAckFuture, len(entries))
	var previous string
	for i, entry := range entries {
		message, err := o.message(entry)
		if err != nil {
			return err
		}
		end := o.ends[channel] + uint64(i)
		id := fmt.Sprintf("%s-%d-%d", channel, entry.Sequence, end+1)
		// The sequence alone would let this one in behind a stranger's that took the place of the one before.
		acks[i], err = o.conn.JetStream.PublishMsgAsync(message, jetstream.WithRetryAttempts(0),
			jetstream.WithMsgID(id), jetstream.WithExpectLastSequence(end), jetstream.WithExpectLastMsgID(previous))
		if err != nil {
			return fmt.Errorf("publish to %s: %w", streamOf(channel), err)
		}
		previous = id
	}
	for _, ack := range acks {
		select {
		case <-ack.Ok():
			o.ends[channel]++
		case err := <-ack.Err():
			return fmt.Errorf("publish to %s: %w", streamOf(channel), err)
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return nil
}

func (o *Outlet) message(entry eventlog.Outgoing) (*nats.Msg, error) {
	header := nats.Header{SequenceHeader: {strconv.FormatUint(entry.Sequence, 10)}}
	if entry.Channel != eventlog.Rejections {
		subject := NoticeSubject(events.Topic(entry.Channel), entry.Methodology, entry.Security)
		return &nats.Msg{Subject: subject, Header: header, Data: entry.Notice}, nil
	}
	record, err := o.record(entry.Record)
	if err != nil {
		return nil, err
	}
	body, err := encodeRejected(entry.Sequence, record, o.conn.Room())
	return &nats.Msg{Subject: RejectedSubject, Header: header, Data: body}, err
}
