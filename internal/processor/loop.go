package processor

import (
	"cmp"
	"context"
	"time"

	"go.uber.org/zap"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

const (
	decodedAhead = 24 << 20 // bytes of messages between the stream and the log
	commitSize   = 8 << 20  // a commit takes no more messages once it has this many bytes
	stepsAhead   = 64       // commits whose notices are still to be published
)

// A loop runs the processor for as long as one connection lasts, in three stages:
// one decodes, one commits, and one notifies and then answers.
type loop struct {
	*Service
	inlet    *broker.Consumer
	notifier *Notifier

	room    *semaphore.Weighted
	decoded chan *Message
	steps   chan progress
	taken   uint64 // the last message committed
}

// progress is a step, and the last message taken by then.
type progress struct {
	Step
	taken uint64
}

// runLoop returns nil after a stop that was asked for.
func (s *Service) runLoop(ctx context.Context, started func()) error {
	ctx, disconnect := s.conn.WhileConnected(ctx)
	defer disconnect()
	l := &loop{Service: s, room: semaphore.NewWeighted(decodedAhead), decoded: make(chan *Message, 1024), steps: make(chan progress, stepsAhead)}
	if err := l.open(ctx); err != nil {
		return explain(ctx, err)
	}
	defer l.inlet.Close()

	stages, stagesCtx := errgroup.WithContext(ctx)
	decodeCtx, stopDecoding := context.WithCancel(stagesCtx)
	var commitErr error
	stages.Go(func() error { return l.decode(decodeCtx) })
	stages.Go(func() error { return l.notify(stagesCtx) })
	stages.Go(func() error {
		defer stopDecoding()
		defer close(l.steps)
		commitErr = l.commit(stagesCtx, started)
		return commitErr
	})
	err := stages.Wait()
	if isFatal(commitErr) { // even if another stage failed first
		return commitErr
	}
	return explain(ctx, err)
}

func (l *loop) decode(ctx context.Context) error {
	for last := l.inlet.Start.Sequence; ; {
		delivery, err := l.inlet.Next(ctx)
		if err != nil {
			return unlessDone(ctx, err)
		}
		position := delivery.Position
		if position.Sequence > last+1 {
			l.logger.Error("messages were removed from the stream of events before they were read; feeds should send them again",
				zap.Uint64("first", last+1), zap.Uint64("last", position.Sequence-1))
		}
		last = position.Sequence
		l.board.heard(last + delivery.Pending)
		message := l.message(delivery)
		if err := l.room.Acquire(ctx, weight(message)); err != nil {
			return unlessDone(ctx, err)
		}
		select {
		case l.decoded <- message:
		case <-ctx.Done():
			return nil
		}
	}
}

func (l *loop) message(delivery broker.Delivery) *Message {
	return NewMessage(delivery.Position, l.config.WallClock.at(delivery.Position.Time), feed.ReadRequest(delivery.Header), delivery.Body)
}

func (l *loop) checkStamps(messages ...*Message) (err error) {
	for _, message := range messages {
		if err == nil && l.config.Clock == ingest.WallClock {
			message.Received, err = l.lookout.stamp(message.Position.Sequence, message.Received)
		}
	}
	return err
}

func weight(message *Message) int64 { return int64(min(message.size, decodedAhead)) }

func (l *loop) commit(ctx context.Context, started func()) error {
	var keeper *timekeeper
	var look <-chan time.Time
	if l.config.Clock == ingest.WallClock {
		keeper = &timekeeper{core: l.core, stall: cmp.Or(l.config.Stall, defaultStall), streamEnd: l.inlet.End}
		ticker := time.NewTicker(lookEvery)
		defer ticker.Stop()
		look = ticker.C
	}
	if err := l.turn(ctx, keeper, nil); err != nil {
		return err
	}
	started()
	for {
		var messages []*Message
		select {
		case first := <-l.decoded:
			messages = l.gather(first)
		case <-look:
		case <-l.stopping:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
		if err := l.turn(ctx, keeper, messages); err != nil {
			return err
		}
	}
}

// gather takes the messages that came during the last commit, so that they share a sync.
func (l *loop) gather(first *Message) []*Message {
	messages := []*Message{first}
	for size := first.size; size < commitSize && len(l.decoded) > 0; {
		next := <-l.decoded
		messages, size = append(messages, next), size+next.size
	}
	return messages
}

// turn is the order of things in the log: a return, then the messages, then a tick.
func (l *loop) turn(ctx context.Context, keeper *timekeeper, messages []*Message) error {
	hand := func(step Step, err error) error { return l.hand(ctx, step, err) }
	var now time.Time
	if keeper != nil {
		var err error
		if now, err = l.lookout.now(); err != nil {
			return err
		}
		if err := l.checkStamps(messages...); err != nil {
			return err
		}
		if err := hand(keeper.resume(now)); err != nil {
			return err
		}
	}
	if len(messages) > 0 {
		l.taken = messages[len(messages)-1].Position.Sequence
		if err := hand(l.core.Take(messages)); err != nil {
			return err
		}
		l.board.took(l.taken)
		for _, message := range messages {
			l.room.Release(weight(message))
		}
	}
	if keeper == nil {
		return nil
	}
	if err := keeper.look(ctx, now); err != nil {
		return err
	}
	return hand(keeper.tick(l.taken))
}

// hand passes the core's result, if it did anything, to the last stage.
func (l *loop) hand(ctx context.Context, step Step, err error) error {
	if err != nil {
		return ofCore(err)
	}
	if step.Ends == nil {
		return nil
	}
	select {
	case l.steps <- progress{step, l.taken}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (l *loop) notify(ctx context.Context) error {
	for step := range l.steps {
		if err := l.notifier.Publish(ctx, step.Ends); err != nil {
			return err
		}
		for _, answer := range step.Answers {
			if err := feed.Answer(l.conn, answer.Token, answer.Receipt); err != nil {
				return err
			}
		}
		l.answered.Store(step.taken)
	}
	return nil
}
