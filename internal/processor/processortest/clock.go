package processortest

import (
	"slices"
	"sync"
	"time"
)

// A Clock is a wall clock that a test can set. Between settings it runs at the usual speed.
// Give its At to processor.Config.WallClock.
type Clock struct {
	mu       sync.Mutex
	settings []setting
}

type setting struct{ instant, reading time.Time }

// NewClock returns a clock that now reads as given.
func NewClock(reading time.Time) *Clock {
	c := new(Clock)
	c.Set(reading)
	return c
}

// Set makes the clock read as given from now on.
func (c *Clock) Set(reading time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.settings = append(c.settings, setting{time.Now().UTC(), reading})
}

// At returns what the clock read at a real instant.
func (c *Clock) At(instant time.Time) time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	var current setting
	for _, current = range slices.Backward(c.settings) {
		if !current.instant.After(instant) {
			break
		}
	}
	return current.reading.Add(instant.Sub(current.instant))
}
