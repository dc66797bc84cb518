package replica

import (
	"context"
	"encoding/json"
	"errors"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/internal/transport/broker"
)

const (
	leaseKey  = "active"
	leaseLife = 3 * time.Second
	// ClaimEvery is how often to renew the lease, or to try for it.
	ClaimEvery = 250 * time.Millisecond
)

// A Lease chooses the active processor. It only keeps two from contending: the stream's sequence is what keeps the log whole.
// Except for [Lease.Held], it is for one goroutine at a time.
type Lease struct {
	conn     *broker.Conn
	self     broker.Instance
	bucket   jetstream.KeyValue
	revision uint64 // of the last claim, if that succeeded
	renewed  atomic.Pointer[time.Time]
}

// NewLease returns an instance's side of the lease.
func NewLease(conn *broker.Conn, self broker.Instance) *Lease { return &Lease{conn: conn, self: self} }

// Claim takes the lease if it is free, renews it if it is ours, and reports whether it now is.
func (l *Lease) Claim(ctx context.Context) (held bool, err error) {
	if l.bucket == nil {
		if l.bucket, err = l.conn.EnsureBucket(ctx, broker.LeaseBucket, leaseLife); err != nil {
			return false, err
		}
	}
	asked := time.Now()
	if held, err = l.claim(ctx); err != nil {
		l.bucket = nil // in case it has been deleted
	}
	if held {
		l.renewed.Store(&asked)
	}
	return held, err
}

// Held reports whether the last renewal is too recent to have lapsed. It asks nothing of NATS, so that a
// processor which is cut off knows it by the time that another can take over.
func (l *Lease) Held() bool {
	renewed := l.renewed.Load()
	return renewed != nil && time.Since(*renewed) < leaseLife
}

func (l *Lease) claim(ctx context.Context) (held bool, err error) {
	self, err := json.Marshal(l.self)
	if err != nil {
		return false, err
	}
	if l.revision != 0 {
		if l.revision, err = l.bucket.Update(ctx, leaseKey, self, l.revision); !isTaken(err) {
			return err == nil, err
		}
	}
	// It has lapsed, or is another's, or a renewal whose answer was lost has moved it on.
	switch holder, getErr := l.bucket.Get(ctx, leaseKey); {
	case errors.Is(getErr, jetstream.ErrKeyNotFound):
		l.revision, err = l.bucket.Create(ctx, leaseKey, self)
	case getErr == nil && string(holder.Value()) == string(self):
		l.revision, err = l.bucket.Update(ctx, leaseKey, self, holder.Revision())
	default:
		return false, getErr
	}
	if isTaken(err) {
		return false, nil
	}
	return err == nil, err
}

func isTaken(err error) bool {
	const wrongSequenceInFlight = 10164 // what a cluster says while the rival's write is on its way
	refusal, refused := errors.AsType[*jetstream.APIError](err)
	return errors.Is(err, jetstream.ErrKeyExists) ||
		refused && (refusal.ErrorCode == jetstream.JSErrCodeStreamWrongLastSequence || refusal.ErrorCode == wrongSequenceInFlight)
}

// Keep renews the lease until ctx ends or, with ErrDeposed, another holds it. It outlasts a fault of NATS, which is no sign of a rival.
func (l *Lease) Keep(ctx context.Context) error {
	for ticks := time.Tick(ClaimEvery); ; {
		select {
		case <-ctx.Done():
			return nil
		case <-ticks:
		}
		// A claim is never cancelled, because Release needs the revision that it returns.
		if held, err := l.Claim(context.WithoutCancel(ctx)); !held && err == nil {
			return ErrDeposed
		}
	}
}

// Release lets another take over at once. If it fails, the lease soon lapses.
func (l *Lease) Release(ctx context.Context) {
	if l.bucket != nil && l.revision != 0 {
		_ = l.bucket.Delete(ctx, leaseKey, jetstream.LastRevision(l.revision))
	}
}
