package processor

import (
	"cmp"
	"context"
	"errors"
	"time"

	"go.uber.org/zap"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/floatbook/floatbook/internal/broker"
	"github.com/floatbook/floatbook/internal/feed"
	"github.com/floatbook/floatbook/internal/intake"
)

const (
	decodedAhead = 64 << 20 // bytes of messages between the stream and the log
	commitSize   = 8 << 20  // a commit takes no more messages once it has this many bytes
	stepsAhead   = 64       // commits whose notices are still to be published
)

// A loop runs the processor for as long as one connection lasts, in three stages:
// one decodes, one commits, and one notifies and then answers.
type loop struct {
	*Service
	inlet    *broker.Inlet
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

func isFatal(err error) bool {
	_, is := errors.AsType[fatal](err)
	return is || errors.Is(err, broker.ErrOtherLog)
}

// explain puts a lost connection in place of the errors that follow from it.
func explain(ctx context.Context, err error) error {
	if err == nil || isFatal(err) {
		return err
	}
	return cmp.Or(context.Cause(ctx), err)
}

// open brings the outgoing streams level with the log, and finds the log's place in the incoming one.
func (l *loop) open(ctx context.Context) (err error) {
	if err := l.conn.EnsureStreams(ctx, string(l.log.ID())); err != nil {
		return err
	}
	if l.notifier, err = NewNotifier(ctx, l.log, l.conn.NewOutlet(l.log.Record)); err != nil {
		return err
	}
	if err := l.notifier.Publish(ctx, l.core.Ends()); err != nil {
		return err
	}
	position := l.core.Position()
	if l.inlet, err = l.conn.OpenInlet(ctx, position); err != nil {
		return err
	}
	l.taken = l.inlet.Start.Sequence
	l.answered.Store(l.taken)
	l.board.reading(l.taken, l.inlet.Held)
	if l.taken != position.Sequence {
		l.logger.Warn("the stream of events has been replaced or has lost its end; feeds should send again whatever has no outcome",
			zap.Uint64("log_position", position.Sequence), zap.Uint64("reading_after", l.taken))
	}
	return nil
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
		message := NewMessage(position, l.config.WallClock.at(position.Time), feed.ReadRequest(delivery.Header), delivery.Body)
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

func unlessDone(ctx context.Context, err error) error {
	select {
	case <-ctx.Done():
		return nil
	default:
		return err
	}
}

func weight(message *Message) int64 { return int64(min(message.size, decodedAhead)) }

func (l *loop) commit(ctx context.Context, started func()) error {
	var keeper *timekeeper
	var look <-chan time.Time
	if l.config.Clock == intake.WallClock {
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
	now := l.config.WallClock.now()
	if keeper != nil {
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
		return fatal{err}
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
