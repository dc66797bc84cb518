package broker

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
)

// A Selection says which notices to watch. An empty methodology or security means all.
type Selection struct {
	Topic       events.Topic
	Methodology events.Methodology
	Security    events.SecurityID
	// From is the sequence of the first notice wanted. Zero means those published from now on.
	From uint64
}

// A Watcher reads notices in order, and goes on where it was after an outage.
type Watcher struct {
	messages *orderedMessages
	from     uint64
}

// Watch starts to read notices.
func (c *Conn) Watch(ctx context.Context, selection Selection) (*Watcher, error) {
	stream, err := c.JetStream.Stream(ctx, string(TopicStream(selection.Topic)))
	if errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) {
		return nil, errors.New(`no processor has run on this NATS server, so it has no notices; start "floatbook serve --server" on it`)
	}
	if err != nil {
		return nil, err
	}
	// A notice's place in the stream is never below its own sequence.
	start := selection.From
	if start == 0 {
		start = stream.CachedInfo().State.LastSeq + 1
	}
	consumer, err := stream.OrderedConsumer(ctx, jetstream.OrderedConsumerConfig{
		FilterSubjects: []string{NoticeSubject(selection.Topic, selection.Methodology, selection.Security)},
		DeliverPolicy:  jetstream.DeliverByStartSequencePolicy,
		OptStartSeq:    start,
	})
	if err != nil {
		return nil, err
	}
	messages, err := consumer.Messages(c.heartbeat())
	if err != nil {
		return nil, err
	}
	return &Watcher{readOrdered(messages), selection.From}, nil
}

// Next waits for a notice, and returns it with its bytes as published.
func (w *Watcher) Next(ctx context.Context) (*events.Notice, []byte, error) {
	for {
		message, err := w.messages.next(ctx)
		if err != nil {
			return nil, nil, err
		}
		if message.Headers().Get(SequenceHeader) == "" {
			continue // not the processor's
		}
		notice := new(events.Notice)
		if err := json.Unmarshal(message.Data(), notice); err != nil {
			return nil, nil, fmt.Errorf("a message on %s is not a notice: %w", message.Subject(), err)
		}
		if notice.Data.Sequence >= w.from {
			return notice, message.Data(), nil
		}
	}
}

// Close stops the reading.
func (w *Watcher) Close() { w.messages.stop() }
