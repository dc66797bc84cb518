package processor

import (
	"cmp"
	"context"
	"maps"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

const (
	decodedAhead = 24 << 20 // bytes of messages between the stream and the log
	commitSize   = 8 << 20  // a commit takes no more messages once it has this many bytes
	stepsAhead   = 64       // commits whose notices are still to be published
)

// A loop runs the processor for as long as one connection lasts, in three stages:
// one decodes, one commits, and one notifies and then answers. An [auditor] runs beside them.
type loop struct {
	*Service
	consumer *broker.Consumer
	notifier *Notifier

	buffer  *semaphore.Weighted
	decoded chan *Message
	steps   chan progress
	taken   uint64 // the last message committed

	read        atomic.Uint64        // the last message delivered
	published   atomic.Pointer[Ends] // how far the outgoing streams go
	due         Ends                 // how far they should
	refillAfter time.Time            // set if a refill has failed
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
	l := &loop{Service: s, buffer: semaphore.NewWeighted(decodedAhead), decoded: make(chan *Message, 1024), steps: make(chan progress, stepsAhead)}
	defer s.status.dropLoopProblems()
	if err := l.open(ctx); err != nil {
		return rootCause(ctx, err)
	}
	defer l.consumer.Close()

	stages, stagesCtx := errgroup.WithContext(ctx)
	decodeCtx, stopDecoding := context.WithCancel(stagesCtx)
	var commitErr error
	stages.Go(func() error { return l.decode(decodeCtx) })
	stages.Go(func() error { return l.audit(decodeCtx) })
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
	return rootCause(ctx, err)
}

func (l *loop) decode(ctx context.Context) error {
	for last := l.consumer.Start.Sequence; ; {
		delivery, err := l.consumer.Next(ctx)
		if err != nil {
			return unlessDone(ctx, err)
		}
		position := delivery.Position
		l.reportLost(last+1, position.Sequence-1)
		last = position.Sequence
		l.read.Store(last)
		l.status.sawEnd(last + delivery.Pending)
		message := l.message(delivery)
		if err := l.buffer.Acquire(ctx, bufferCost(message)); err != nil {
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
	request, body := feed.ReadMessage(delivery.Header, delivery.Body)
	return NewMessage(eventlog.Position(delivery.Position), l.config.WallClock.at(delivery.Position.Time), request, body)
}

func (l *loop) checkStamps(messages ...*Message) (err error) {
	for _, message := range messages {
		if err == nil && l.config.Clock == ingest.WallClock {
			message.Received, err = l.clockGuard.stamp(message.Position.Sequence, message.Received)
		}
	}
	return err
}

func bufferCost(message *Message) int64 { return int64(min(message.size, decodedAhead)) }

func (l *loop) commit(ctx context.Context, started func()) error {
	var scheduler *tickScheduler
	var poll <-chan time.Time
	if l.config.Clock == ingest.WallClock {
		scheduler = &tickScheduler{core: l.core, stall: cmp.Or(l.config.Stall, defaultStall), streamEnd: l.consumer.End}
		ticker := time.NewTicker(pollEvery)
		defer ticker.Stop()
		poll = ticker.C
	}
	if err := l.iterate(ctx, scheduler, nil); err != nil {
		return err
	}
	started()
	for back := make(chan struct{}); ; {
		var messages []*Message
		select {
		case first := <-l.decoded:
			messages = l.gather(first)
		case <-poll:
		case l.loans <- loan{l.core.book, back}:
			<-back
		case <-l.stopping:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
		if err := l.iterate(ctx, scheduler, messages); err != nil {
			return err
		}
	}
}

// gather takes the messages that came during the last commit, so that they share a sync.
func (l *loop) gather(first *Message) []*Message {
	messages := []*Message{first}
	for size := first.size; size < commitSize && len(l.decoded) > 0; {
		next := <-l.decoded
		messages = append(messages, next)
		size += next.size
	}
	return messages
}

// iterate commits in the order that the log needs: a return from an outage, then the messages, then a tick.
func (l *loop) iterate(ctx context.Context, scheduler *tickScheduler, messages []*Message) error {
	forward := func(step Step, err error) error { return l.forward(ctx, step, err) }
	var now time.Time
	if scheduler != nil {
		var err error
		if now, err = l.clockGuard.now(); err != nil {
			return err
		}
		if err := l.checkStamps(messages...); err != nil {
			return err
		}
		if err := forward(scheduler.resume(now)); err != nil {
			return err
		}
	}
	if len(messages) > 0 {
		l.taken = messages[len(messages)-1].Position.Sequence
		if err := forward(l.core.Take(messages)); err != nil {
			return err
		}
		l.status.advance(l.taken)
		for _, message := range messages {
			l.buffer.Release(bufferCost(message))
		}
	}
	if scheduler == nil {
		return nil
	}
	if err := scheduler.poll(ctx, now); err != nil {
		return err
	}
	return forward(scheduler.tick(l.taken))
}

// forward passes the core's result, if it did anything, to the last stage.
func (l *loop) forward(ctx context.Context, step Step, err error) error {
	if err != nil {
		return fatalUnlessVetoed(err)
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
	for retries := time.Tick(auditEvery); ; {
		var err error
		select {
		case step, more := <-l.steps:
			if !more {
				return nil
			}
			err = l.finish(ctx, step)
		case <-retries: // of rejections for which there was no room
			err = l.publish(ctx, l.due)
		}
		if err != nil {
			return err
		}
	}
}

// finish publishes what a step has to say, and then answers its feeds.
func (l *loop) finish(ctx context.Context, step progress) error {
	if err := l.publish(ctx, step.Ends); err != nil {
		return err
	}
	for _, answer := range step.Answers {
		if err := feed.Answer(l.conn, answer.Token, answer.Receipt); err != nil {
			return err
		}
	}
	l.answered.Store(step.taken)
	return nil
}

func (l *loop) publish(ctx context.Context, ends Ends) error {
	l.due = ends
	if err := l.notifier.Publish(ctx, ends); err != nil {
		return err
	}
	l.published.Store(new(maps.Clone(l.notifier.held)))
	l.setProblem(refusedRejection, l.notifier.refused)
	return nil
}
