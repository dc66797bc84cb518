package processor

import (
	"context"
	"errors"
	"fmt"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

const (
	auditEvery = 2 * time.Second
	// refillAgain is the wait after a refill that has failed, since each try interrupts the taking of events.
	refillAgain = time.Minute
)

var errHole = errors.New("it will be refilled from the log")

// An auditor checks the streams while a loop runs. It changes nothing in them: it ends the loop, whose next opening mends them.
type auditor struct {
	*loop
	purged  uint64        // the last message that was gone from the stream of events at the previous pass
	done    uint64        // the last message committed by then
	stalled time.Duration // how long messages have waited behind it
}

func (l *loop) audit(ctx context.Context) error {
	a := auditor{loop: l}
	for ticks := time.Tick(auditEvery); ; {
		for _, check := range []func(context.Context) error{a.checkMarks, a.checkEvents, a.checkContents} {
			// Any other error is of a NATS that does not answer, which the other stages notice.
			if err := check(ctx); errors.Is(err, broker.ErrUnmarked) || errors.Is(err, errHole) {
				return err
			}
		}
		select {
		case <-ticks:
		case <-ctx.Done():
			return nil
		}
	}
}

func (a *auditor) checkMarks(ctx context.Context) error {
	return a.conn.CheckMarks(ctx, string(a.log.ID()))
}

// checkEvents finds messages that were dropped unread, and a backlog that stands still.
func (a *auditor) checkEvents(ctx context.Context) error {
	end, err := a.consumer.End(ctx)
	if err != nil {
		return err
	}
	done := a.status.committedThrough()
	a.stalled += auditEvery
	if done != a.done || done >= end {
		a.stalled = 0
	}
	a.done = done
	var stall error
	if a.stalled > a.config.Patience {
		stall = fmt.Errorf("message %d of %s has waited for over %s, and the log stands at record %d",
			done+1, broker.EventsStream, a.config.Patience, a.Status().Head.Seq)
	}
	a.setProblem(stalledBacklog, stall)

	// A message that was on its way here when it was purged has had a whole pass to arrive.
	if a.read.Load() == done {
		a.reportLost(done+1, a.purged)
	}
	a.purged, err = a.consumer.PurgedNow(ctx)
	return err
}

// checkContents looks at the streams' settings and, if those would keep a refill, for holes.
func (a *auditor) checkContents(ctx context.Context) error {
	if fit, err := a.checkSettings(ctx); !fit {
		return err
	}
	for _, channel := range eventlog.Channels() {
		hole, err := a.conn.FindHole(ctx, streamOf(channel), (*a.published.Load())[channel])
		if err != nil {
			return err
		}
		if hole != nil && time.Now().After(a.refillAfter) {
			return fmt.Errorf("stream %s has lost %s; %w", streamOf(channel), hole, errHole)
		}
	}
	return nil
}

// checkSettings makes an unsafe setting a problem. To stop for it would only leave more events unread while they expire.
func (s *Service) checkSettings(ctx context.Context) (fit bool, err error) {
	err = s.conn.CheckSettings(ctx)
	if err != nil && !errors.Is(err, broker.ErrUnfit) {
		return false, err
	}
	s.setProblem(unsafeSetting, err)
	return err == nil, nil
}

// refill empties each outgoing stream that has a hole, so that the notifier fills it from the outbox.
// The notifier must have found that the log has all that the streams have.
func (l *loop) refill(ctx context.Context) error {
	if fit, err := l.checkSettings(ctx); !fit {
		return err
	}
	var failures error
	for _, channel := range eventlog.Channels() {
		name := streamOf(channel)
		hole, err := l.conn.FindHole(ctx, name, l.notifier.held[channel])
		if err != nil {
			return err
		}
		if hole == nil {
			continue
		}
		l.logger.Warn("a stream has a hole; making it again, and refilling it from the log", zap.String("stream", string(name)), zap.Stringer("lost", hole))
		if err := l.conn.Empty(ctx, name); err != nil {
			failures = errors.Join(failures, fmt.Errorf("stream %s lost %s, and its refill failed; delete the stream, so that it is made again: %w", name, hole, err))
			l.refillAfter = time.Now().Add(refillAgain)
		}
		if err := l.notifier.resume(ctx, channel); err != nil {
			return err
		}
	}
	l.setProblem(failedRefill, failures)
	return nil
}

// reportLost tells of messages that left the stream of events unread, unless there are none or they have been told of.
func (l *loop) reportLost(first, last uint64) {
	first = l.status.noteLost(l.consumer.Start.Stream, first, last)
	if first <= last {
		l.logger.Error("messages were removed from the stream of events before they were read; feeds should send them again",
			zap.Uint64("first", first), zap.Uint64("last", last))
	}
}
