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
	// consumerDescription marks the consumers that a processor has made.
	consumerDescription = "floatbook serve"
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
	// Purged is the last message that had been removed from the front of the stream by then, or 0.
	Purged uint64

	conn      *Conn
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
	consumer := &Consumer{conn: c, stream: stream}
	if consumer.Start, err = locate(ctx, stream, after); err != nil {
		return nil, err
	}
	ephemeral, err := createConsumer(ctx, stream, consumer.Start.Sequence+1)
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
	consumer.Purged = purged(info)
	consumer.Held = consumer.Start.Sequence
	if info.State.Msgs > 0 {
		consumer.Held = info.State.LastSeq
	}
	consumer.messages, err = c.pull(ephemeral)
	return consumer, err
}

func createConsumer(ctx context.Context, stream jetstream.Stream, first uint64) (jetstream.Consumer, error) {
	config := jetstream.ConsumerConfig{
		Description:       consumerDescription,
		DeliverPolicy:     jetstream.DeliverByStartSequencePolicy,
		OptStartSeq:       first,
		AckPolicy:         jetstream.AckNonePolicy,
		InactiveThreshold: idleLife(stream, time.Minute),
		MemoryStorage:     true,
		Replicas:          1,
	}
	consumer, err := stream.CreateConsumer(ctx, config)
	if errorCode(err) != codeMaxConsumers {
		return consumer, err
	}
	// Only one processor reads at a time, so any other consumer of ours is left from an earlier run.
	others, err := listConsumers(ctx, stream)
	if err != nil {
		return nil, err
	}
	for _, other := range others {
		if other.Config.Description != consumerDescription {
			continue
		}
		if err := stream.DeleteConsumer(ctx, other.Name); err != nil && !errors.Is(err, jetstream.ErrConsumerNotFound) {
			return nil, err
		}
	}
	consumer, err = stream.CreateConsumer(ctx, config)
	if errorCode(err) == codeMaxConsumers {
		return nil, unfit("other clients have all the consumers that stream %s may have; delete one, or raise max_consumers", EventsStream)
	}
	return consumer, err
}

// idleLife returns how long the server should keep a consumer that nobody reads, within the stream's limit.
func idleLife(stream jetstream.Stream, wanted time.Duration) time.Duration {
	if limit := stream.CachedInfo().Config.ConsumerLimits.InactiveThreshold; limit > 0 {
		return min(wanted, limit)
	}
	return wanted
}

// pull reads a consumer within the server's max_request_batch. The client ignores the refusal of a larger request, and waits.
func (c *Conn) pull(consumer jetstream.Consumer) (jetstream.MessagesContext, error) {
	const mostMessages = 8192
	count := mostMessages
	if limit := consumer.CachedInfo().Config.MaxRequestBatch; limit > 0 {
		count = min(count, limit)
	}
	size := max(consumerBuffer, 2*int(c.MaxPayload()))
	return consumer.Messages(jetstream.PullMaxMessagesWithBytesLimit(count, size), c.heartbeat())
}

// holds reports whether a stream has the very message of a position. Its stamp, to the nanosecond, tells it from any other.
func holds(ctx context.Context, stream jetstream.Stream, position Position) (bool, error) {
	message, err := stream.GetMsg(ctx, position.Sequence)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return false, nil
	}
	return err == nil && message.Time.Equal(position.Time), err
}

// isSameStream reports whether a position is in this stream, whatever has become of its metadata.
func isSameStream(ctx context.Context, stream jetstream.Stream, position Position) (bool, error) {
	info := stream.CachedInfo()
	switch {
	case position.Sequence == 0:
		return false, nil
	case Identity(info) == position.Stream:
		return true, nil
	case position.Sequence < info.State.FirstSeq: // the message has been purged, and all that the stream holds is later
		return info.Created.Before(position.Time), nil
	}
	return holds(ctx, stream, position)
}

// locate finds a position in the stream as it now is. A server that does not sync
// can lose its last messages in a power cut, and then gives their numbers to new ones.
func locate(ctx context.Context, stream jetstream.Stream, position Position) (Position, error) {
	info := stream.CachedInfo()
	if same, err := isSameStream(ctx, stream, position); !same {
		return Position{Stream: Identity(info)}, err
	}
	position.Stream = Identity(info)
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

// PurgedNow returns Purged as it is now.
func (c *Consumer) PurgedNow(ctx context.Context) (uint64, error) {
	stream, err := c.conn.Stream(ctx, EventsStream)
	if err != nil {
		return 0, err
	}
	return purged(stream.CachedInfo()), nil
}

func purged(info *jetstream.StreamInfo) uint64 {
	if info.State.FirstSeq <= info.Config.FirstSeq { // the stream was made to start there
		return 0
	}
	return info.State.FirstSeq - 1
}

// Close stops the reading. The server drops the consumer by itself.
func (c *Consumer) Close() { c.messages.Stop() }
