package processor

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// sendAtOnce is how many entries are on their way at one time. A rejection can be megabytes long.
func sendAtOnce(channel eventlog.Channel) int {
	if channel == eventlog.Rejections {
		return 8
	}
	return 1000 // the most that NATS takes in an atomic batch
}

// A Publisher is the streams to which the outbox is published.
type Publisher interface {
	// Held returns the sequence of the last entry that a channel's stream has taken, and its body if that is known.
	Held(context.Context, eventlog.Channel) (sequence uint64, body []byte, err error)
	// Send publishes consecutive entries of one channel. On an error the stream may have taken some first ones.
	Send(context.Context, []eventlog.OutboxEntry) error
}

// A Notifier publishes each entry of the outbox once, in order. After any error, make another.
type Notifier struct {
	log       *eventlog.Log
	publisher Publisher
	held      Ends
	refused   error // why the stream of rejections is behind, or nil
}

// NewNotifier starts from what the streams really hold, because a local marker could not be written atomically with a publish.
func NewNotifier(ctx context.Context, log *eventlog.Log, publisher Publisher) (*Notifier, error) {
	n := &Notifier{log: log, publisher: publisher, held: Ends{}}
	for _, channel := range eventlog.Channels() {
		if err := n.resume(ctx, channel); err != nil {
			return nil, err
		}
	}
	return n, nil
}

// resume asks a channel's stream where to go on from.
func (n *Notifier) resume(ctx context.Context, channel eventlog.Channel) error {
	sequence, body, err := n.publisher.Held(ctx, channel)
	if err != nil {
		return err
	}
	n.held[channel] = sequence
	return n.checkHeld(channel, sequence, body)
}

// checkHeld refuses to go on where a number would be used twice.
func (n *Notifier) checkHeld(channel eventlog.Channel, sequence uint64, body []byte) error {
	if sequence == 0 {
		return nil
	}
	for entry, err := range n.log.Outbox(channel, sequence-1) {
		if err != nil {
			return fatal{err}
		}
		if body != nil && channel != eventlog.Rejections && !bytes.Equal(body, entry.Notice) {
			return disagree(channel, "message %d on floatbook.%s is not the one in the log", sequence, channel)
		}
		return nil
	}
	return disagree(channel, "floatbook.%s has reached message %d and the log has not", channel, sequence)
}

// Publish returns when the streams hold the outbox up to ends. Rejections for which their stream has
// no room are left for the next call, so that a feed of bad events cannot hold up the weights.
func (n *Notifier) Publish(ctx context.Context, ends Ends) error {
	if n.refused != nil {
		if err := n.resume(ctx, eventlog.Rejections); err != nil {
			return err
		}
		n.refused = nil
	}
	for _, channel := range eventlog.Channels() {
		err := n.publish(ctx, channel, ends[channel])
		if channel == eventlog.Rejections && errors.Is(err, broker.ErrNoRoom) {
			n.refused = err
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (n *Notifier) publish(ctx context.Context, channel eventlog.Channel, end uint64) error {
	for n.held[channel] < end {
		entries, err := n.next(channel, min(end-n.held[channel], uint64(sendAtOnce(channel))))
		if err != nil {
			return fatal{err}
		}
		if err := n.publisher.Send(ctx, entries); err != nil {
			return err
		}
		n.held[channel] += uint64(len(entries))
	}
	return nil
}

func (n *Notifier) next(channel eventlog.Channel, count uint64) ([]eventlog.OutboxEntry, error) {
	entries := make([]eventlog.OutboxEntry, 0, count)
	wanted := n.held[channel] + 1
	for entry, err := range n.log.Outbox(channel, n.held[channel]) {
		if err != nil {
			return nil, err
		}
		if entry.Sequence != wanted {
			break
		}
		entries = append(entries, entry)
		wanted++
		if uint64(len(entries)) == count {
			return entries, nil
		}
	}
	return nil, fmt.Errorf("the log has lost entry %d of the %s outbox; restore a backup", wanted, channel)
}
