package processor

import (
	"sync"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// A Role is a processor's part among those that share its streams.
type Role string

// The roles.
const (
	Single  Role = "single"  // it is not in a cluster
	Active  Role = "active"  // it takes events and notifies
	Standby Role = "standby" // it follows the active one's commits
)

// Status is how a processor stands.
type Status struct {
	Role Role
	// Ready says that it is taking events or, as a standby, has caught up and is following. If not, Reason says why.
	Ready  bool
	Reason string
	// Lag is how many messages it knows to be waiting: of events or, for a standby, of the replicated log.
	Lag  uint64
	Head eventlog.Head
}

// Committed is a commit that is on disk. Its slices must not be changed.
type Committed struct {
	Records []*events.Record
	Outbox  []eventlog.OutboxEntry
	// Took is the time to append it and, on an active processor, to replicate it first.
	Took time.Duration
}

// A statusTracker holds the status for other goroutines to read.
type statusTracker struct {
	mu        sync.Mutex
	current   Status
	end, done uint64 // the last message known to be in the stream, and the last committed
}

func (t *statusTracker) set(change func(*statusTracker)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	change(t)
}

func (t *statusTracker) ready() {
	t.set(func(t *statusTracker) { t.current.Ready, t.current.Reason = true, "" })
}

func (t *statusTracker) notReady(reason string) {
	t.set(func(t *statusTracker) { t.current.Ready, t.current.Reason = false, reason })
}

// resetLag starts the count of the lag afresh.
func (t *statusTracker) resetLag(done, end uint64) {
	t.set(func(t *statusTracker) { t.done, t.end = done, end })
}

func (t *statusTracker) sawEnd(end uint64) { t.set(func(t *statusTracker) { t.end = max(t.end, end) }) }

func (t *statusTracker) advance(done uint64) { t.set(func(t *statusTracker) { t.done = done }) }

// Status returns how the processor stands. It is cheap, and safe from any goroutine, even after Stop.
func (s *Service) Status() Status {
	s.status.mu.Lock()
	defer s.status.mu.Unlock()
	status := s.status.current
	status.Lag = s.status.end - min(s.status.done, s.status.end)
	return status
}

func (s *Service) committed(head eventlog.Head, commit Committed) {
	newLeapBackups(s.config, s.Status().Head.Recorded).check(s.running, s.core, commit.Records)
	s.status.set(func(t *statusTracker) { t.current.Head = head })
	if s.config.OnCommit != nil {
		s.config.OnCommit(commit)
	}
}
