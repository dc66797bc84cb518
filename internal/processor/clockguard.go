package processor

import (
	"errors"
	"fmt"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/projections"
)

const (
	day = 24 * time.Hour
	// longestOutage is how far the wall clock may move on unseen. Beyond it, a wrong clock is likelier than an outage.
	longestOutage = 90 * day
	// longestSkew is how far the clock of NATS may be ahead of the processor's.
	longestSkew = day
)

// ErrClockLeap says that a time is too far ahead to be logged on trust.
var ErrClockLeap = errors.New("the clock has leapt ahead")

// A clockGuard checks each time before it is logged, since the log's clock can never be wound back.
type clockGuard struct {
	clock WallClock
	// trusted is the latest reading of the wall clock that has passed, and seen is when, by the monotonic clock.
	trusted, seen time.Time
	confirmed     bool
}

// newClockGuard trusts the log's last time. A log never served under the wall clock holds only history, so then it trusts the clock.
func newClockGuard(config Config, book *projections.Book) *clockGuard {
	g := &clockGuard{clock: config.WallClock, trusted: config.WallClock.now(), seen: time.Now()}
	// The operator may be in any time zone, so allow 14 hours on either side of the UTC day.
	g.confirmed = config.ConfirmedDate != 0 && g.trusted.Sub(config.ConfirmedDate.UTC().Add(day/2)).Abs() <= day+2*time.Hour
	if returned := book.Returned(); !returned.IsZero() && !g.confirmed {
		g.trusted = later(returned, book.Clock())
	}
	return g
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// now reads the wall clock.
func (g *clockGuard) now() (time.Time, error) {
	now, expected := g.clock.now(), g.trusted.Add(time.Since(g.seen))
	if leap := now.Sub(expected); leap > longestOutage {
		return now, fatal{fmt.Errorf("%w: it reads %s, %d days after %s, and the log's clock cannot be wound back; "+
			"set the machine's clock right and start again or, if it is right, start with --confirm-date %s",
			ErrClockLeap, now.Format(time.RFC3339), leap/day, expected.Format(time.RFC3339), calendar.DayOf(now))}
	}
	g.trusted, g.seen = later(now, expected), time.Now()
	return now, nil
}

// stamp returns the time to record for a message that NATS has stamped.
func (g *clockGuard) stamp(position uint64, stamp time.Time) (time.Time, error) {
	now, err := g.now()
	switch {
	case err != nil || stamp.Sub(g.trusted) <= longestSkew:
		return stamp, err
	case g.confirmed:
		return now, nil // the stamp stays in the stream, however the clock has been mended since
	}
	return stamp, fatal{fmt.Errorf("%w: NATS stamped message %d of the events %s, but the processor's clock reads %s, and the log's clock cannot be wound back; "+
		"set both clocks right and start with --confirm-date and today's date, which records such messages as of their reading",
		ErrClockLeap, position, stamp.Format(time.RFC3339), now.Format(time.RFC3339))}
}
