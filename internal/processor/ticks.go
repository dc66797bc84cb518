package processor

import (
	"context"
	"time"
)

const (
	// Every exchange's midnight falls on a quarter-hour.
	tickEvery = 15 * time.Minute
	pollEvery = 200 * time.Millisecond
	// defaultStall is how long the loop may stand still before that counts as an outage.
	defaultStall = time.Minute
)

// A WallClock gives the clock's reading at a real instant. Tests use one to be on another day.
type WallClock func(instant time.Time) time.Time

// at drops the monotonic reading, which stands still while a machine sleeps.
func (c WallClock) at(instant time.Time) time.Time {
	if c == nil {
		return instant.UTC()
	}
	return c(instant).UTC()
}

func (c WallClock) now() time.Time { return c.at(time.Now()) }

// A tickScheduler logs the passing of time under the wall clock, for one connection.
type tickScheduler struct {
	core      *Core
	stall     time.Duration
	streamEnd func(context.Context) (uint64, error)

	alive    time.Time // when the loop last ran; zero at first, so that each connection starts with a return
	nextTick time.Time
	due      time.Time // a tick that waits for
	dueAfter uint64    // this message
}

// resume logs a return if the loop has been away. It comes before any message is taken.
func (k *tickScheduler) resume(now time.Time) (step Step, err error) {
	away := now.Sub(k.alive) > k.stall || k.alive.IsZero()
	k.alive = now
	if away {
		return k.core.Resume(now)
	}
	return Step{}, nil
}

// look notes a tick that has come due, and which messages came before it.
func (k *tickScheduler) poll(ctx context.Context, now time.Time) (err error) {
	if now.Before(k.nextTick) {
		return nil
	}
	k.dueAfter, err = k.streamEnd(ctx)
	k.due, k.nextTick = now, now.Truncate(tickEvery).Add(tickEvery)
	return err
}

// tick logs the tick that is due once those messages are taken, or it would make them miss a cut-off.
func (k *tickScheduler) tick(taken uint64) (Step, error) {
	if k.due.IsZero() || taken < k.dueAfter {
		return Step{}, nil
	}
	due := k.due
	k.due = time.Time{}
	return k.core.Tick(due)
}
