//go:build unix

package deploy

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/floatbook/floatbook/internal/transport/feed"
)

const feedBatch = 20

// A steadyFeed registers new securities, a batch at a time, until it is stopped.
type steadyFeed struct {
	acknowledged atomic.Int64
	// stop finishes the batch in hand, and returns how many events were acknowledged.
	stop func() int
}

func startFeed(t *testing.T, as client) *steadyFeed {
	const mostBatches = 5000
	f := new(steadyFeed)
	publisher := feed.Publisher{Conn: as.connect(t), Patience: 5 * time.Minute, Report: func(place feed.Place, outcome feed.Outcome) {
		// After a failover an event may be sent twice, and is then a duplicate.
		if outcome.Status != feed.Accepted && outcome.Status != feed.Duplicate {
			t.Errorf("%s is %s: %s", place, outcome.Status, outcome.Message)
		}
		f.acknowledged.Add(1)
	}}
	running, end := context.WithCancel(t.Context())
	var sending sync.WaitGroup
	sending.Go(func() {
		for batch := 0; batch < mostBatches && running.Err() == nil; batch++ {
			var lines strings.Builder
			for i := range feedBatch {
				fmt.Fprintln(&lines, registration(fmt.Sprintf("S%d-%d", batch, i)))
			}
			if err := publisher.Publish(t.Context(), feed.Read(fmt.Sprint("batch ", batch), strings.NewReader(lines.String()))); err != nil {
				t.Errorf("the feed stopped: %v", err)
				return
			}
			time.Sleep(100 * time.Millisecond)
		}
	})
	f.stop = func() int {
		end()
		sending.Wait()
		return int(f.acknowledged.Load())
	}
	t.Cleanup(func() { f.stop() })
	return f
}
