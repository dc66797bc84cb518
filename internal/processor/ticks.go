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
	due      time.Time // the tick that is due, or zero
	dueAfter uint64    // the last message that must be taken before it
}

// resume logs a return if the loop has been away. It comes before any message is taken.
func (s *tickScheduler) resume(now time.Time) (step Step, err error) {
	away := now.Sub(s.alive) > s.stall || s.alive.IsZero()
	s.alive = now
	if away && !s.core.holdsOnlyHistory() {
		return s.core.Resume(now)
	}
	return Step{}, nil
}

// poll notes a tick that has come due, and which messages came before it.
func (s *tickScheduler) poll(ctx context.Context, now time.Time) (err error) {
	if now.Before(s.nextTick) {
		return nil
	}
	s.dueAfter, err = s.streamEnd(ctx)
	s.due = now
	s.nextTick = now.Truncate(tickEvery).Add(tickEvery)
	return err
}

// tick logs the tick that is due once the earlier messages are taken. Logged sooner, it could make them miss a cut-off.
func (s *tickScheduler) tick(taken uint64) (Step, error) {
	if s.due.IsZero() || taken < s.dueAfter {
		return Step{}, nil
	}
	due := s.due
	s.due = time.Time{}
	step, err := s.core.Tick(due)
	if err != nil || !s.core.holdsOnlyHistory() {
		return step, err
	}
	return s.core.Resume(due) // from here on the log is live, and a stop is an outage
}

// holdsOnlyHistory reports whether the log has events, and has never run under the wall clock. Its first
// start under that clock is no outage: nobody was waiting for notices, so the reviews since run on their own days.
func (c *Core) holdsOnlyHistory() bool { return c.book.Returned().IsZero() && !c.book.Clock().IsZero() }
