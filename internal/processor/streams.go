package processor

import (
	"context"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// A streamPublisher is the [Publisher] that writes to NATS.
type streamPublisher struct {
	streams *broker.Publisher
	log     *eventlog.Log
}

func streamOf(channel eventlog.Channel) broker.Stream {
	if channel == eventlog.Rejections {
		return broker.RejectedStream
	}
	return broker.TopicStream(events.Topic(channel))
}

func (p streamPublisher) Held(ctx context.Context, channel eventlog.Channel) (uint64, []byte, error) {
	return p.streams.Held(ctx, streamOf(channel))
}

func (p streamPublisher) Send(ctx context.Context, entries []eventlog.OutboxEntry) (err error) {
	messages := make([]broker.Message, len(entries))
	for i, entry := range entries {
		if messages[i], err = p.message(entry); err != nil {
			return err
		}
	}
	return p.streams.Send(ctx, streamOf(entries[0].Channel), messages)
}

func (p streamPublisher) message(entry eventlog.OutboxEntry) (broker.Message, error) {
	if entry.Channel != eventlog.Rejections {
		subject := broker.NoticeSubject(events.Topic(entry.Channel), entry.Methodology, entry.Security)
		return broker.Message{Sequence: entry.Sequence, Subject: subject, Body: entry.Notice}, nil
	}
	record, err := p.log.Record(entry.Record)
	if err != nil {
		return broker.Message{}, err
	}
	return p.streams.Rejection(entry.Sequence, record)
}
