package processor

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor/replica"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

// connect reaches NATS, and makes sure that its streams are this log's and that nobody else is serving them.
func (s *Service) connect(ctx context.Context) (err error) {
	var embedded *broker.Embedded
	if s.config.Remote.URL != "" {
		s.url = s.config.Remote.String()
		s.conn, err = broker.Connect(ctx, s.config.Remote)
	} else {
		embedded, err = s.config.Protection.Embed(filepath.Join(s.config.Folder, "nats"), cmp.Or(s.config.Listen, broker.DefaultListen), s.logger)
		if err != nil {
			return err
		}
		s.closers = append(s.closers, func() error { embedded.Stop(); return nil })
		s.conn, err = embedded.Connect()
	}
	if err != nil {
		return err
	}
	s.conn.MaxStreamBytes = s.config.MaxStreamBytes
	s.client = s.conn
	s.closers = append(s.closers, func() error {
		_ = s.conn.FlushTimeout(time.Second) // a feed that misses its receipt asks again
		s.conn.Close()
		return nil
	})
	if s.conn, err = s.conn.WithShortTimeouts(); err != nil {
		return err
	}
	// An embedded server's streams can be mended only while it runs, so there an unsafe setting only fails readiness.
	if embedded == nil {
		if err := s.retry(ctx, s.conn.CheckSettings); err != nil {
			return err
		}
	}
	if err := s.claimStreams(ctx); err != nil {
		return err
	}
	if room := s.conn.Room(); room < events.MaxEventBytes {
		s.logger.Info("this NATS server cannot carry the largest events, and their feeds will be refused; max_payload: 8MB lifts that",
			zap.Int("largest_here", room), zap.Int("largest_allowed", events.MaxEventBytes))
	}
	if err := feed.AnswerProgress(s.conn, s.progress); err != nil || embedded == nil {
		return err
	}
	s.url, err = embedded.Listen()
	return err
}

// progress answers a waiting feed. A feed takes any answer to mean that its events are being processed, so a standby gives none.
func (s *Service) progress() (answer feed.Receipt, reply bool) {
	answer.Position = s.answered.Load()
	s.status.set(func(t *statusTracker) {
		answer.Idle = t.current.Ready && answer.Position >= t.end
		reply = t.current.Role != Standby
	})
	return answer, reply
}

func (s *Service) claimStreams(ctx context.Context) error {
	self := broker.NewInstance(s.config.Folder)
	if s.config.Cluster {
		s.member = &member{Service: s, lease: replica.NewLease(s.conn, self), waiters: make(chan chan struct{}, 256)}
		// This check comes first, because joining would stop a processor that runs alone.
		if err := s.retry(ctx, s.conn.CheckAlone); err != nil {
			return err
		}
		return s.retry(ctx, s.member.join)
	}
	if err := s.retry(ctx, s.ensureStreams); err != nil {
		return err
	}
	if err := s.retry(ctx, s.conn.CheckAlone); err != nil {
		return err
	}
	return s.conn.Announce(s.running, self, s.end)
}

// retry waits out the faults that a cluster has while its nodes and processors start.
func (s *Service) retry(ctx context.Context, attempt func(context.Context) error) error {
	for {
		err := attempt(ctx)
		if err == nil || isFatal(err) || errors.Is(err, broker.ErrNoJetStream) || errors.Is(err, broker.ErrUnfit) ||
			s.conn.IsClosed() || (!s.config.Cluster && !s.conn.Clustered()) {
			return err
		}
		s.reportFault(ctx, err)
		if broker.Pause(ctx) != nil {
			return ctx.Err()
		}
	}
}

func (s *Service) ensureStreams(ctx context.Context) error {
	if s.member == nil {
		if err := s.conn.CheckUnreplicated(ctx); err != nil {
			return err
		}
	}
	head, err := s.log.Head()
	if err != nil {
		return fatal{err}
	}
	if err := s.conn.EnsureStreams(ctx, string(s.log.ID()), broker.Position(head.Position)); err != nil || s.member == nil {
		return err
	}
	return s.conn.RaiseReplicas(ctx)
}
