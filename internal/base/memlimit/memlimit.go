// Package memlimit tunes the garbage collector. That affects the whole process, so only a main package should use it.
package memlimit

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// Hold keeps a soft memory limit above the live heap, so that a large heap does not double between collections.
// It returns when done is closed, and leaves alone a process that was given GOGC or GOMEMLIMIT.
func Hold(done <-chan struct{}) {
	const (
		usual     = 820 << 20 // with Pebble's own memory and the program's, under 1 GiB
		pollEvery = 100 * time.Millisecond
	)
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	ticker := time.NewTicker(pollEvery)
	defer ticker.Stop()
	for set := int64(0); ; {
		// A fold that outgrows the usual limit must still have room, or collecting would never stop.
		metrics.Read(live)
		if limit := max(usual, int64(live[0].Value.Uint64())*5/4); limit != set {
			debug.SetMemoryLimit(limit) // which stops every goroutine for a moment
			set = limit
		}
		select {
		case <-done:
			return
		case <-ticker.C:
		}
	}
}
