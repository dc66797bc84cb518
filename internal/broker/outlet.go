package broker

import (
	"context"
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
	tails  map[eventlog.Channel]*tail
}

// NewOutlet returns an outlet that reads rejected events through record.
func (c *Conn) NewOutlet(record func(events.Seq) (*events.Record, error)) *Outlet {
	return &Outlet{c, record, map[eventlog.Channel]*tail{}}
}

func streamOf(channel eventlog.Channel) Stream {
	if channel == eventlog.Rejections {
		return RejectedStream
	}
	return TopicStream(events.Topic(channel))
}

// Send publishes consecutive entries of one channel without waiting for each, and returns when the stream has all.
// Each names the message that it must follow, so a fault leaves the stream with some first ones and no gap.
func (o *Outlet) Send(ctx context.Context, entries []eventlog.Outgoing) error {
	channel := entries[0].Channel
	tail := o.tails[channel]
	acks := make([]jetstream.PubAckFuture, len(entries))
	var previous string
	for i, entry := range entries {
		message, err := o.message(entry)
		if err != nil {
			return err
		}
		end := tail.end + uint64(i)
		options := []jetstream.PublishOpt{jetstream.WithRetryAttempts(0), jetstream.WithExpectLastSequence(end)}
		// The sequence alone would let this one in behind a stranger's that took the place of the one before.
		// But each replica checks an id for itself, and forgets the last one in a restart, so a cluster is not asked to.
		if !o.conn.Clustered() {
			id := fmt.Sprintf("%s-%d-%d", channel, entry.Sequence, end+1)
			options, previous = append(options, jetstream.WithMsgID(id), jetstream.WithExpectLastMsgID(previous)), id
		}
		acks[i], err = o.conn.JetStream.PublishMsgAsync(message, options...)
		if err != nil {
			return fmt.Errorf("publish to %s: %w", streamOf(channel), err)
		}
	}
	for _, ack := range acks {
		select {
		case <-ack.Ok():
			tail.end++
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
