package processor

import (
	"context"
	"errors"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// reconcile catches the log up with the outgoing streams, and starts the notifier where they end.
func (l *loop) reconcile(ctx context.Context) (err error) {
	if err := l.ensureStreams(ctx); err != nil {
		return err
	}
	if l.core.head.Seq == 0 { // nothing can be folded without settings
		if _, err := l.core.Configure(l.config.Settings); err != nil {
			return fatalUnlessVetoed(err)
		}
	}
	publisher := streamPublisher{l.conn.NewPublisher(), l.log}
	if err := l.catchUp(ctx, publisher); err != nil {
		return err
	}
	if l.notifier, err = NewNotifier(ctx, l.log, publisher); err != nil {
		return err
	}
	return l.refill(ctx)
}

// open makes ready to take events, and finds the log's place in their stream.
func (l *loop) open(ctx context.Context) (err error) {
	if l.config.Clock == ingest.WallClock {
		if _, err := l.clockGuard.now(); err != nil {
			return err
		}
	}
	for {
		if err := l.refold(ctx); err != nil {
			return err
		}
		err := l.reconcile(ctx)
		if err == nil {
			break
		}
		d, disagrees := errors.AsType[disagreement](err)
		if disagrees && l.member != nil {
			// The streams are also ahead of a processor that has been deposed, and does not know it yet.
			if err := l.member.fence(ctx); err != nil {
				return err
			}
		}
		if !disagrees || !l.config.Reissue {
			return err
		}
		if err := l.withdraw(ctx, d); err != nil {
			return err
		}
	}
	l.config.Reissue = false // the operator has agreed only to what this start finds
	if err := l.configure(); err != nil {
		return err
	}
	if err := l.publish(ctx, l.core.Ends()); err != nil {
		return err
	}
	position := l.core.Position()
	if l.consumer, err = l.conn.OpenConsumer(ctx, broker.Position(position)); err != nil {
		return err
	}
	l.taken = l.consumer.Start.Sequence
	l.read.Store(l.taken)
	l.answered.Store(l.taken)
	l.reportLost(l.taken+1, l.consumer.Purged)
	l.status.resetLag(l.taken, l.consumer.Held)
	if l.taken != position.Sequence {
		l.logger.Warn("the stream of events has been replaced or has lost its end; feeds should send again whatever has no outcome",
			zap.Uint64("log_position", position.Sequence), zap.Uint64("reading_after", l.taken))
	}
	return nil
}
