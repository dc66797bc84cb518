package broker

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
)

// Recent reads up to count of a topic's notices, newest first, back from a place in its stream or, with 0, from the end.
// It also returns the place from which to go on, which is 0 once the stream has no more.
func (c *Conn) Recent(ctx context.Context, topic events.Topic, from uint64, count int) (notices []events.Notice, next uint64, err error) {
	stream, err := c.JetStream.Stream(ctx, string(TopicStream(topic)))
	if err != nil {
		return nil, 0, err
	}
	state := stream.CachedInfo().State
	if from == 0 || from > state.LastSeq {
		from = state.LastSeq
	}
	for at := from; at >= max(state.FirstSeq, 1); at-- {
		if len(notices) == count {
			return notices, at, nil
		}
		message, err := stream.GetMsg(ctx, at)
		if errors.Is(err, jetstream.ErrMsgNotFound) || (err == nil && message.Header.Get(SequenceHeader) == "") {
			continue // deleted, or not the processor's
		}
		if err != nil {
			return nil, 0, err
		}
		var notice events.Notice
		if err := json.Unmarshal(message.Data, &notice); err != nil {
			return nil, 0, fmt.Errorf("a message on %s is not a notice: %w", message.Subject, err)
		}
		notices = append(notices, notice)
	}
	return notices, 0, nil
}
