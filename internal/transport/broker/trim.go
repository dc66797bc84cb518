package broker

import (
	"context"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// TrimEvents purges the messages that are before both a position and a time, and returns the first sequence that stays.
// It returns 0 if there are none. The message at the position stays, since a log knows its stream by that.
func (c *Conn) TrimEvents(ctx context.Context, position Position, before time.Time) (uint64, error) {
	stream, err := c.Stream(ctx, EventsStream)
	if err != nil {
		return 0, err
	}
	first := stream.CachedInfo().State.FirstSeq
	if position.Sequence <= first {
		return 0, nil
	}
	if held, err := holds(ctx, stream, position); !held {
		return 0, err
	}
	low, high := first, position.Sequence
	for low < high {
		middle := low + (high-low)/2
		// With a subject, the server passes over a deleted message.
		message, err := stream.GetMsg(ctx, middle, jetstream.WithGetMsgSubject(">"))
		if err != nil {
			return 0, err
		}
		if message.Time.Before(before) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low == first {
		return 0, nil
	}
	return low, stream.Purge(ctx, jetstream.WithPurgeSequence(low))
}
