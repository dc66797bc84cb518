package query

import (
	"context"
	"runtime"
	"sync"
)

const (
	// shortEffort is the work, in records folded, up to which a query is short. It takes about 50 ms.
	shortEffort = 50_000
	shortTurns  = 8
)

// lanes keep short queries from waiting behind long ones. Each is a semaphore.
// Every query starts in the short lane, and moves to the long one when it finds that it has more work.
type lanes struct{ short, long chan struct{} }

func newLanes() lanes {
	return lanes{make(chan struct{}, shortTurns), make(chan struct{}, max(2, runtime.GOMAXPROCS(0)/2))}
}

// A turn is one query's place in the lanes.
type turn struct {
	lanes
	mu    sync.Mutex // a query may work on several goroutines
	in    chan struct{}
	spent int
}

// enter leaves the lane that the turn is in, and waits for room in another.
func (t *turn) enter(ctx context.Context, lane chan struct{}) error {
	t.leave()
	select {
	case lane <- struct{}{}:
		t.in = lane
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (t *turn) leave() {
	if t.in != nil {
		<-t.in
		t.in = nil
	}
}

func (t *turn) spend(ctx context.Context, units int) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.spent += units
	if t.spent > shortEffort && t.in != t.long {
		return t.enter(ctx, t.long)
	}
	return nil
}
