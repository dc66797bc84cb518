package processor

import (
	"cmp"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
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
	// Lost is how many messages it has found to have left the stream of events unread.
	Lost uint64
}

// A problem keeps a processor from being ready, although it goes on with what it can do. The gravest is first.
type problem int

const (
	stalledRecord problem = iota
	stalledBacklog
	unsafeSetting
	failedRefill
	refusedRejection
	problemKinds
)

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
	problems  [problemKinds]string
	lastLost  broker.Position // the last message counted as lost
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

func (t *statusTracker) committedThrough() (done uint64) {
	t.set(func(t *statusTracker) { done = t.done })
	return done
}

// noteLost counts a range of lost messages, and returns the first of them that had not been counted.
func (t *statusTracker) noteLost(stream string, first, last uint64) uint64 {
	t.set(func(t *statusTracker) {
		if t.lastLost.Stream == stream {
			first = max(first, t.lastLost.Sequence+1)
		}
		if first <= last {
			t.current.Lost += last - first + 1
			t.lastLost = broker.Position{Stream: stream, Sequence: last}
		}
	})
	return first
}

// dropLoopProblems forgets the problems that only a running loop can clear. The next loop finds any that remain.
func (t *statusTracker) dropLoopProblems() {
	t.set(func(t *statusTracker) { clear(t.problems[stalledBacklog:]) })
}

// setProblem raises a problem or, with nil, clears it. It logs each change.
func (s *Service) setProblem(kind problem, err error) {
	var before, now string
	if err != nil {
		now = err.Error()
	}
	s.status.set(func(t *statusTracker) {
		before = t.problems[kind]
		t.problems[kind] = now
	})
	switch now {
	case before:
	case "":
		s.logger.Info("a problem has cleared", zap.String("was", before))
	default:
		s.logger.Error("not ready", zap.Error(err))
	}
}

// Status returns how the processor stands. It is cheap, and safe from any goroutine, even after Stop.
func (s *Service) Status() Status {
	s.status.mu.Lock()
	defer s.status.mu.Unlock()
	status := s.status.current
	status.Lag = s.status.end - min(s.status.done, s.status.end)
	if problem := cmp.Or(s.status.problems[:]...); problem != "" && status.Ready {
		status.Ready, status.Reason = false, problem
	}
	if status.Ready && status.Role == Active && !s.member.lease.Held() {
		status.Ready, status.Reason = false, "it could not renew its lease, so another processor may be active; check that it reaches most of the NATS nodes"
	}
	return status
}

func (s *Service) committed(head eventlog.Head, commit Committed) {
	newLeapBackups(s.config, s.Status().Head.Recorded).check(s.running, s.core, commit.Records)
	s.status.set(func(t *statusTracker) { t.current.Head = head })
	if s.config.OnCommit != nil {
		s.config.OnCommit(commit)
	}
	s.inHand.Store(nil)
}
