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

// ErrGap says that notices which a reader wants are missing from their stream.
var ErrGap = errors.New("a running processor refills the stream from its log within seconds, so try again")

// A continuity gives a reader each notice of its selection once, and finds any that is missing.
type continuity struct {
	stream   Stream
	filtered bool
	from     uint64            // the first sequence wanted; 0 until the first notice, if the reader wants only new ones
	last     uint64            // the sequence of the last notice given
	previous map[string]uint64 // the same for each subject, if the selection is filtered
}

// newContinuity refuses a selection whose start has been purged. No later notice need come to show that.
func newContinuity(ctx context.Context, stream jetstream.Stream, selection Selection) (*continuity, error) {
	c := &continuity{
		stream: TopicStream(selection.Topic), filtered: selection.Methodology != "" || selection.Security != "",
		from: selection.From, previous: map[string]uint64{},
	}
	// A notice's place in the stream is never below its own sequence.
	state := stream.CachedInfo().State
	if c.from == 0 || c.from > purged(stream.CachedInfo()) {
		return c, nil
	}
	first, err := firstEntry(ctx, stream, state.FirstSeq)
	if first == 0 {
		first = state.FirstSeq
	}
	if err == nil && first > c.from {
		err = c.gap(Hole{c.from, first - 1})
	}
	return c, err
}

func (c *continuity) gap(hole Hole) error {
	return fmt.Errorf("stream %s has lost %s; %w", c.stream, hole, ErrGap)
}

// next returns the notice in a message, or nil if it is another client's or is not wanted.
func (c *continuity) next(subject string, header nats.Header, body []byte) (*events.Notice, error) {
	if header.Get(SequenceHeader) == "" {
		return nil, nil
	}
	notice := new(events.Notice)
	if err := json.Unmarshal(body, notice); err != nil {
		return nil, fmt.Errorf("a message on %s is not a notice: %w", subject, err)
	}
	sequence, previous := notice.Data.Sequence, notice.Data.PreviousSequence
	if c.from == 0 {
		c.from = sequence
	}
	wanted := max(c.from, c.last+1)
	switch {
	case sequence < wanted:
		return nil, nil
	case !c.filtered && sequence > wanted:
		return nil, c.gap(Hole{wanted, sequence - 1})
	case c.filtered && previous >= c.from && previous != c.previous[subject]:
		return nil, c.gap(Hole{previous, previous})
	case c.filtered:
		c.previous[subject] = sequence
	}
	c.last = sequence
	return notice, nil
}
