package broker

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	consumerBuffer    = 16 << 20
	consumerHeartbeat = 5 * time.Second
)

// A Position is a message's place in the stream of events.
type Position struct {
	Stream   string // the stream's [Identity]
	Sequence uint64
	Time     time.Time // when the stream took the message
}

// A Delivery is one message from the stream of events.
type Delivery struct {
	Position Position
	Header   nats.Header
	Body     []byte
	Pending  uint64 // how many were waiting behind it
}

// A Consumer reads the stream of events in order. It acknowledges nothing, because its caller stores the position.
// After any error, open another.
type Consumer struct {
	// Start is the position after which it reads. It is not the one asked for if the stream has lost that.
	Start Position
	// Held is the last message that the stream had when the consumer was opened.
	Held uint64

	stream    jetstream.Stream
	messages  jetstream.MessagesContext
	delivered uint64
}

// OpenConsumer reads on from a position.
func (c *Conn) OpenConsumer(ctx context.Context, after Position) (*Consumer, error) {
	stream, err := c.Stream(ctx, EventsStream)
	if err != nil {
		return nil, err
	}
	if c.Clustered() && Identity(stream.CachedInfo()) == after.Stream && stream.CachedInfo().State.LastSeq < after.Sequence {
		// A leader that has just woken from a pause answers from the past, until it hears of its successor.
		select {
		case <-time.After(clusterLimit):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
		if stream, err = c.Stream(ctx, EventsStream); err != nil {
			return nil, err
		}
	}
	consumer := &Consumer{stream: stream}
	if consumer.Start, err = locate(ctx, stream, after); err != nil {
		return nil, err
	}
	ephemeral, err := stream.CreateConsumer(ctx, jetstream.ConsumerConfig{
		Description:       "floatbook serve",
		DeliverPolicy:     jetstream.DeliverByStartSequencePolicy,
		OptStartSeq:       consumer.Start.Sequence + 1,
		AckPolicy:         jetstream.AckNonePolicy,
		InactiveThreshold: time.Minute,
		MemoryStorage:     true,
		Replicas:          1,
	})
	if err != nil {
		return nil, err
	}
	// A consumer dies with its stream, so from here on a replacement cannot go unnoticed.
	info, err := stream.Info(ctx)
	if err != nil {
		return nil, err
	}
	if identity := Identity(info); identity == "" || identity != consumer.Start.Stream {
		return nil, fmt.Errorf("stream %s has just been replaced", EventsStream)
	}
	consumer.Held = consumer.Start.Sequence
	if info.State.Msgs > 0 {
		consumer.Held = info.State.LastSeq
	}
	consumer.messages, err = ephemeral.Messages(
		jetstream.PullMaxBytes(max(consumerBuffer, 2*int(c.MaxPayload()))), c.heartbeat())
	return consumer, err
}

// locate finds a position in the stream as it now is. A server that does not sync
// can lose its last messages in a power cut, and then gives their numbers to new ones.
func locate(ctx context.Context, stream jetstream.Stream, position Position) (Position, error) {
	info := stream.CachedInfo()
	if identity := Identity(info); identity != position.Stream {
		return Position{Stream: identity}, nil
	}
	for position.Sequence = min(position.Sequence, info.State.LastSeq); position.Sequence > 0; position.Sequence-- {
		message, err := stream.GetMsg(ctx, position.Sequence)
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			break
		}
		if err != nil || !message.Time.After(position.Time) {
			return position, err
		}
	}
	return position, nil
}

// Next waits for the next message.
func (c *Consumer) Next(ctx context.Context) (Delivery, error) {
	message, err := c.messages.Next(jetstream.NextContext(ctx))
	if err != nil {
		return Delivery{}, err
	}
	meta, err := message.Metadata()
	if err != nil {
		return Delivery{}, err
	}
	c.delivered++
	if meta.Sequence.Consumer != c.delivered {
		return Delivery{}, errors.New("a message was lost on its way from the stream")
	}
	position := Position{Stream: c.Start.Stream, Sequence: meta.Sequence.Stream, Time: meta.Timestamp.UTC()}
	return Delivery{position, message.Headers(), message.Data(), meta.NumPending}, nil
}

// End returns the sequence of the last message that the stream holds, or 0.
func (c *Consumer) End(ctx context.Context) (uint64, error) {
	message, err := c.stream.GetLastMsgForSubject(ctx, EventsPrefix+">")
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	return message.Sequence, nil
}

// Close stops the reading. The server drops the consumer by itself.
func (c *Consumer) Close() { c.messages.Stop() }
