package processor

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/floatbook/floatbook/internal/processor/replica"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

const (
	followEvery = 100 * time.Millisecond
	// freshLimit is how long a query waits for a standby to read what has been committed.
	freshLimit = 5 * time.Second
)

// A member is a processor's part in a cluster.
type member struct {
	*Service
	role   Role // empty until it is known
	lease  *replica.Lease
	stream *replica.Stream // nil until it is opened, and once it has been replaced
	// waiters are waiting for the log to hold all that has been committed by now.
	waiters chan chan struct{}
}

// join makes the folder's log the cluster's, or finds that it is.
func (m *member) join(ctx context.Context) error {
	head, err := m.log.Head()
	if err != nil {
		return fatal{err}
	}
	id, err := m.conn.JoinLog(ctx, string(m.log.ID()), head.Seq)
	isNew := head.Seq == 0 && m.core == nil
	switch {
	case errors.Is(err, broker.ErrOtherLog) && isNew:
		return errors.New("these streams have a log that is not replicated yet; start its own folder with --cluster, and this one will follow")
	case err != nil || eventlog.ID(id) == m.log.ID():
		return err
	case !isNew:
		return fmt.Errorf("stream %s: %w", broker.LogStream, broker.ErrOtherLog)
	}
	return fatalUnlessVetoed(m.log.Adopt(eventlog.ID(id)))
}

// standBy follows the stream until this processor has the lease. It reports false after a stop that was asked for.
func (m *member) standBy(ctx context.Context, started func()) (leads bool, err error) {
	var waiters []chan struct{}
	answer := func() {
		for _, waiter := range waiters {
			close(waiter)
		}
		waiters = nil
	}
	defer answer()
	var claimed time.Time
	for {
		if err := m.follow(ctx); err != nil {
			return false, err
		}
		answer()
		if seed := m.stream.Seed(); m.core.head.Seq < seed {
			return false, fmt.Errorf("the first %d records are not all replicated yet; the folder that has them must be served with --cluster", seed)
		}
		if time.Since(claimed) >= replica.ClaimEvery {
			if leads, err = m.lease.Claim(ctx); leads || err != nil {
				return leads, err
			}
			claimed = time.Now()
			m.become(Standby)
			started()
		}
		select {
		case waiter := <-m.waiters:
			for waiters = append(waiters, waiter); len(m.waiters) > 0; {
				waiters = append(waiters, <-m.waiters)
			}
		case <-time.After(followEvery):
		case <-m.stopping:
			return false, nil
		case <-ctx.Done():
			return false, ctx.Err()
		}
	}
}

// follow commits the entries that the stream now has.
func (m *member) follow(ctx context.Context) (err error) {
	if m.stream == nil {
		if err := m.join(ctx); err != nil {
			return err
		}
		m.stream, err = replica.Open(ctx, m.conn, m.core.head.Seq)
	} else {
		err = m.stream.Refresh(ctx)
	}
	streams := m.conn.NewPublisher()
	for err == nil {
		m.status.resetLag(m.stream.At(), m.stream.End())
		var entry *replica.Entry
		if entry, err = m.stream.Next(ctx); entry == nil {
			break
		}
		select {
		case <-m.stopping:
			return errStopping
		default:
			err = fatalUnlessVetoed(m.core.follow(ctx, entry, streams))
		}
		if err != nil {
			m.stream = nil // so that the entry is read again
		}
	}
	if err == nil && m.core.outdated() {
		err = fatalUnlessVetoed(heir{m.core, streams}.sweep(ctx))
	}
	if errors.Is(err, replica.ErrUnreadable) {
		return fatal{err}
	}
	return err
}

// awaitFresh waits until a standby has every commit so far, so that a feed can query what it has just published.
// A standby that is cut off from NATS answers from what it has.
func (m *member) awaitFresh() {
	if status := m.Status(); status.Role != Standby || !status.Ready {
		return
	}
	fresh := make(chan struct{})
	giveUp := time.After(freshLimit)
	ticks := time.Tick(followEvery)
	for queue := m.waiters; m.Status().Role == Standby; {
		select {
		case queue <- fresh:
			queue = nil
		case <-ticks:
		case <-fresh:
			return
		case <-giveUp:
			return
		case <-m.done:
			return
		}
	}
}
