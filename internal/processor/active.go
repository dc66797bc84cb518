package processor

import (
	"context"
	"errors"
	"sync"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/internal/processor/replica"
)

// serve stands by, and then leads, until something goes wrong. It returns nil after a stop that was asked for.
func (m *member) serve(ctx context.Context, started func()) (err error) {
	defer func() {
		if errors.Is(err, replica.ErrReplaced) {
			m.stream = nil
		}
		if errors.Is(err, replica.ErrDeposed) {
			m.become(Standby)
		}
	}()
	// A commit that the stream refused has been folded but not logged, so the fold must be made again.
	if err := m.refold(ctx); err != nil {
		return err
	}
	if leads, err := m.standBy(ctx, started); !leads {
		return err
	}
	term, end := context.WithCancelCause(ctx)
	var keeping sync.WaitGroup
	defer keeping.Wait()
	defer end(nil)
	keeping.Go(func() { end(m.lease.Keep(term)) })
	if err := m.takeOver(term); err != nil {
		return rootCause(term, err)
	}
	return m.runLoop(term, started)
}

func (m *member) takeOver(ctx context.Context) error {
	if err := m.follow(ctx); err != nil {
		return err
	}
	if missing := m.core.head.Seq - m.stream.Through(); missing > 0 {
		m.logger.Info("copying the log into the replicated stream", zap.Uint64("records", uint64(missing)))
	}
	if err := m.fence(ctx); err != nil {
		return err
	}
	if m.role != Active {
		m.clockGuard = newClockGuard(m.config, m.core.book)
		m.status.notReady("it is taking over")
		m.become(Active)
	}
	return nil
}

// fence writes whatever the stream lacks of the log, and at least an empty entry. No earlier writer can get in after that.
func (m *member) fence(ctx context.Context) error {
	for entry, err := range unreplicated(m.log, m.core.head, m.stream.Through()) {
		if err != nil {
			return fatal{err}
		}
		if err := m.append(ctx, entry); err != nil {
			return err
		}
	}
	return nil
}

// replicate keeps trying through a lost connection, because giving up on a commit means folding the log again.
func (m *member) replicate(entry *replica.Entry) error { return m.append(m.running, entry) }

func (m *member) append(ctx context.Context, entry *replica.Entry) error {
	var before Status
	m.status.set(func(t *statusTracker) { before = t.current })
	delayed := false
	err := m.stream.Append(ctx, entry, func(cause error) {
		m.status.notReady(cause.Error())
		if !delayed {
			m.logger.Warn("a commit is waiting for NATS", zap.Error(cause))
		}
		delayed = true
	})
	if delayed && err == nil && before.Ready {
		m.status.ready()
	}
	return err
}

// become logs a change of role.
func (m *member) become(role Role) {
	switch at := zap.Uint64("record", uint64(m.core.head.Seq)); role {
	case m.role:
	case Active:
		m.logger.Info("active", at)
	default:
		m.logger.Info("standing by", at)
	}
	m.role = role
	m.status.set(func(t *statusTracker) { t.current.Role = role })
}
