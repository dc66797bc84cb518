package broker

import (
	"context"
	"errors"
	"time"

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
	messages   *orderedMessages
	continuity *continuity
}

// ErrNoConsumer says that a stream has all the consumers that it may have. A [Poller] needs none.
var ErrNoConsumer = errors.New("the stream of notices has all the consumers that it may have; raise its max_consumers")

// Watch starts to read notices.
func (c *Conn) Watch(ctx context.Context, selection Selection) (*Watcher, error) {
	stream, err := c.JetStream.Stream(ctx, string(TopicStream(selection.Topic)))
	if errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) {
		return nil, errors.New(`no processor has run on this NATS server, so it has no notices; start "floatbook serve --server" on it`)
	}
	if err != nil {
		return nil, err
	}
	continuity, err := newContinuity(ctx, stream, selection)
	if err != nil {
		return nil, err
	}
	// A notice's place in the stream is never below its own sequence.
	start := selection.From
	if start == 0 {
		start = stream.CachedInfo().State.LastSeq + 1
	}
	consumer, err := stream.OrderedConsumer(ctx, jetstream.OrderedConsumerConfig{
		FilterSubjects:    []string{NoticeSubject(selection.Topic, selection.Methodology, selection.Security)},
		DeliverPolicy:     jetstream.DeliverByStartSequencePolicy,
		OptStartSeq:       start,
		InactiveThreshold: idleLife(stream, 5*time.Minute),
	})
	if errorCode(err) == codeMaxConsumers {
		return nil, ErrNoConsumer
	}
	if err != nil {
		return nil, err
	}
	messages, err := c.pull(consumer)
	if err != nil {
		return nil, err
	}
	return &Watcher{readOrdered(messages), continuity}, nil
}

// Next waits for a notice, and returns it with its bytes as published. It returns ErrGap rather than skip one.
func (w *Watcher) Next(ctx context.Context) (*events.Notice, []byte, error) {
	for {
		message, err := w.messages.next(ctx)
		if err != nil {
			return nil, nil, err
		}
		if notice, err := w.continuity.next(message.Subject(), message.Headers(), message.Data()); notice != nil || err != nil {
			return notice, message.Data(), err
		}
	}
}

// Close stops the reading.
func (w *Watcher) Close() { w.messages.stop() }
