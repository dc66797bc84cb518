package broker

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

// A Hole is consecutive entries that a stream once took, and has lost.
type Hole struct{ First, Last uint64 }

func (h Hole) String() string {
	if h.First == h.Last {
		return fmt.Sprintf("message %d", h.First)
	}
	return fmt.Sprintf("messages %d to %d", h.First, h.Last)
}

// FindHole returns the first hole in a stream that has taken entries up to a sequence, or nil.
// It looks only beside the messages that are gone, since those may have been another client's.
func (c *Conn) FindHole(ctx context.Context, name Stream, published uint64) (*Hole, error) {
	stream, err := c.Stream(ctx, name)
	if err != nil {
		return nil, err
	}
	if stream.CachedInfo().State.NumDeleted > 0 {
		if _, err := stream.Info(ctx, jetstream.WithDeletedDetails(true)); err != nil {
			return nil, err
		}
	}
	state := stream.CachedInfo().State
	gone := state.Deleted
	if state.FirstSeq > 1 {
		gone = append([]uint64{state.FirstSeq - 1}, gone...)
	}
	for _, at := range gone {
		before, _, err := lastEntry(ctx, stream, at)
		if err != nil {
			return nil, err
		}
		after, err := firstEntry(ctx, stream, at)
		if err != nil {
			return nil, err
		}
		if after == 0 {
			after = published + 1
		}
		if after > before+1 {
			return &Hole{before + 1, after - 1}, nil
		}
	}
	return nil, nil
}

// Empty makes a stream again with no messages, because JetStream cannot put one into a hole.
// The stream keeps its settings, and each durable consumer goes on after the last entry that it acknowledged.
func (c *Conn) Empty(ctx context.Context, name Stream) error {
	stream, err := c.Stream(ctx, name)
	if err != nil {
		return err
	}
	durables, err := listDurables(ctx, stream)
	if err != nil {
		return err
	}
	// A stop between the steps would lose the settings and the consumers.
	ctx = context.WithoutCancel(ctx)
	config := stream.CachedInfo().Config
	config.FirstSeq = 0
	if err := c.JetStream.DeleteStream(ctx, config.Name); err != nil {
		return err
	}
	if stream, err = c.JetStream.CreateStream(ctx, config); err != nil {
		return c.streamFault(config.Name, err)
	}
	var faults error
	for _, d := range durables {
		if _, err := stream.CreateConsumer(ctx, d.config); err != nil {
			faults = errors.Join(faults, fmt.Errorf("make consumer %s of %s again: %w", d.config.Durable, name, err))
			continue
		}
		// Where the server or the consumer's policy does not allow this, it gets entries again, and misses none.
		_, _ = stream.ResetConsumerToSequence(ctx, d.config.Durable, d.acknowledged+1)
	}
	return faults
}

// A durable is a subscriber's consumer, and the sequence of the last entry that it has acknowledged.
type durable struct {
	config       jetstream.ConsumerConfig
	acknowledged uint64
}

func listDurables(ctx context.Context, stream jetstream.Stream) ([]durable, error) {
	consumers, err := listConsumers(ctx, stream)
	if err != nil {
		return nil, err
	}
	var durables []durable
	for _, consumer := range consumers {
		if consumer.Config.Durable == "" {
			continue
		}
		acknowledged, _, err := lastEntry(ctx, stream, consumer.AckFloor.Stream)
		if err != nil {
			return nil, err
		}
		durables = append(durables, durable{consumer.Config, acknowledged})
	}
	return durables, nil
}

func listConsumers(ctx context.Context, stream jetstream.Stream) (consumers []*jetstream.ConsumerInfo, err error) {
	list := stream.ListConsumers(ctx)
	for consumer := range list.Info() {
		consumers = append(consumers, consumer)
	}
	return consumers, list.Err()
}
