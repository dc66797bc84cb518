//go:build unix

package replica_test

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

// nth is an endless feed in which an hour passes every ten events: a new security, a cut in
// an earlier one's limit, a bad line, an event sent again, and prices.
func nth(n int) string {
	group := n / 10
	event := func(kind string, security int, data string) string {
		at := time.Date(2024, time.January, 2, group, 0, 0, 0, time.UTC).Format(time.RFC3339)
		return fmt.Sprintf(`{"id":"%d","source":"test","type":%q,"subject":"S%d","time":%q,"data":{%s}}`, n, kind, security, at, data)
	}
	switch n % 10 {
	case 0:
		return event("security.registered", group, `"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":1000,"free_float":"0.8"`)
	case 1:
		return event("fol.changed", group/2, fmt.Sprintf(`"limit":"0.%d"`, 60-20*(group%2)))
	case 2:
		return event("fol.changed", group, `"limit":49`)
	case 3:
		return nth(n - 3)
	}
	return event("price.closed", group, `"price":"1","currency":"GBP"`)
}

// A load is one feed and one subscriber, which go on through every fault.
type load struct {
	t        testing.TB
	sent     atomic.Int64
	enough   atomic.Bool
	finished chan struct{}
	err      error

	mu       sync.Mutex
	outcomes []feed.Outcome
	notices  []string
}

func startLoad(d *deployment) *load {
	l := &load{t: d.t, finished: make(chan struct{})}
	d.awaitWhole()
	watcher, err := d.client.Watch(d.t.Context(), broker.Selection{Topic: events.Weights, From: 1})
	must(d.t, err)
	var subscriber sync.WaitGroup
	subscriber.Go(func() { l.subscribe(d.t.Context(), watcher) })
	d.t.Cleanup(func() { <-l.finished; subscriber.Wait(); watcher.Close() })
	go func() {
		defer close(l.finished)
		l.err = feed.Publisher{Conn: d.client, Patience: processortest.Deadline, Report: l.report}.Publish(d.t.Context(), l.items)
	}()
	return l
}

func (l *load) items(yield func(feed.Item, error) bool) {
	const atOnce, ahead = 10, 100
	for n := 0; !l.enough.Load() && l.t.Context().Err() == nil; time.Sleep(60 * time.Millisecond) {
		for until := min(n+atOnce, l.answered()+ahead); n < until; n++ {
			l.sent.Add(1)
			if !yield(feed.Item{Text: []byte(nth(n))}, nil) {
				return
			}
		}
	}
}

func (l *load) report(_ feed.Place, outcome feed.Outcome) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.outcomes = append(l.outcomes, outcome)
}

func (l *load) subscribe(ctx context.Context, watcher *broker.Watcher) {
	for {
		_, body, err := watcher.Next(ctx)
		if err != nil {
			if ctx.Err() == nil {
				l.t.Errorf("the subscriber: %v", err)
			}
			return
		}
		l.mu.Lock()
		l.notices = append(l.notices, string(body))
		l.mu.Unlock()
	}
}

func (l *load) answered() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.outcomes)
}

func (l *load) heard() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.notices)
}

// awaitProgress waits for the outcome of an event that has yet to be sent.
func (l *load) awaitProgress(after string) {
	l.t.Helper()
	sent := int(l.sent.Load())
	processortest.Eventually(l.t, "an outcome after "+after, func() bool {
		select {
		case <-l.finished:
			l.t.Fatalf("the feed gave up after %s: %v", after, l.err)
		default:
		}
		return l.answered() > sent
	})
}

func (l *load) finish() {
	l.enough.Store(true)
	<-l.finished
	must(l.t, l.err)
}
