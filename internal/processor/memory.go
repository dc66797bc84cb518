package processor

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// holdMemory keeps a large fold from doubling in size between two garbage collections, as by default it would.
// It returns when done is closed, and leaves alone a process that was given GOGC or GOMEMLIMIT.
func holdMemory(done <-chan struct{}) {
	const (
		heap         = 640 << 20 // with Pebble's own memory, under 1 GiB
		usual, least = 100, 25   // per cent of the live heap that may be garbage
		lookEvery    = 100 * time.Millisecond
	)
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	look := time.NewTicker(lookEvery)
	defer look.Stop()
	for set := usual; ; {
		select {
		case <-done:
			return
		case <-look.C:
		}
		metrics.Read(live)
		if percent := min(max(int(100*heap/(live[0].Value.Uint64()+1))-100, least), usual); percent != set {
			debug.SetGCPercent(percent)
			set = percent
		}
	}
}
