package processor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"
	"golang.org/x/sync/errgroup"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/projections"
)

// stopGrace is how long a stop waits for notices on their way. Any that are left go at the next start.
const stopGrace = 5 * time.Second

// Config says how to run a processor. Only Folder is required.
type Config struct {
	Folder string
	// Remote is an outside NATS server. Without its URL one is embedded, on Listen (default broker.DefaultListen).
	Remote broker.Remote
	Listen string
	// Protection says whom the embedded server lets in.
	Protection broker.Protection
	// Cluster shares the log with the other processors on Remote that have it set. One is active, and the rest stand by.
	Cluster bool

	Clock    ingest.Clock     // default: the wall clock
	Settings *events.Settings // default: the built-in ones
	Logger   *zap.Logger      // default: none
	// OnCommit is called for each commit once it is on disk. It holds up the next one, so it must be quick.
	OnCommit func(Committed)

	// MaxStreamBytes limits each stream that the processor makes. Zero is no limit.
	MaxStreamBytes int64
	// KeepEvents is how long the stream of events keeps a message that is in a backup. Zero is for ever.
	KeepEvents time.Duration
	// Patience is how long one record, or the backlog, may stand still before the processor is not ready.
	Patience time.Duration

	// ConfirmedDate is today's date, as the operator states it. A wall clock that agrees is trusted, however far it has leapt.
	ConfirmedDate calendar.Day
	// Reissue lets the start replace outgoing streams that the log cannot catch up with.
	Reissue bool

	// WallClock stands in for the real one, and Stall for the longest leap of it that is not an outage.
	WallClock WallClock
	Stall     time.Duration
}

// A Service is a running processor, with its log and its NATS connection.
type Service struct {
	config     Config
	logger     *zap.Logger
	log        *eventlog.Log
	cache      *snapshot.Cache
	conn       *broker.Conn // has short timeouts on a cluster
	client     *broker.Conn // the same connection, for others
	url        string
	core       *Core
	clockGuard *clockGuard
	member     *member // nil outside a cluster
	status     statusTracker
	lastFault  string // the last fault that was logged

	answered atomic.Uint64                 // the last message whose receipt has been sent
	inHand   atomic.Pointer[events.Record] // the record being folded or committed, or nil
	loans    chan loan
	closers  []func() error
	running  context.Context
	end      context.CancelCauseFunc // cuts short whatever is running
	stopping chan struct{}
	done     chan struct{}
	err      error // why the loop ended
	stop     func() error
}

// Start returns once the log is folded and the processor is taking events or, as a standby, has caught up.
// The context bounds only the start: end the service with [Service.Stop].
func Start(ctx context.Context, config Config) (*Service, error) {
	config.Clock = cmp.Or(config.Clock, ingest.WallClock)
	config.Patience = cmp.Or(config.Patience, defaultPatience)
	s := &Service{config: config, logger: cmp.Or(config.Logger, zap.NewNop()), loans: make(chan loan), stopping: make(chan struct{}), done: make(chan struct{})}
	s.status.current = Status{Role: Single, Reason: "it is starting"}
	if config.Cluster {
		s.status.current.Role = Standby
	}
	s.running, s.end = context.WithCancelCause(context.WithoutCancel(ctx))
	abort := func() { s.end(nil) }
	go s.watchRecords(s.running)
	if err := s.open(ctx); err != nil {
		abort()
		return nil, errors.Join(err, s.close())
	}
	s.stop = sync.OnceValue(func() error {
		defer abort()
		close(s.stopping)
		defer time.AfterFunc(stopGrace, abort).Stop()
		<-s.done
		return errors.Join(s.err, s.close())
	})
	started := make(chan struct{})
	go func() {
		defer close(s.done)
		s.err = s.run(s.running, sync.OnceFunc(func() { close(started) }))
	}()
	select {
	case <-started:
		return s, nil
	case <-s.done:
		return nil, s.Stop()
	case <-ctx.Done():
		return nil, errors.Join(ctx.Err(), s.Stop())
	}
}

func (s *Service) open(ctx context.Context) (err error) {
	if s.config.Cluster && s.config.Remote.URL == "" {
		return ErrNeedsServer
	}
	if s.config.Settings == nil {
		if s.config.Settings, err = projections.NewSettings(nil); err != nil {
			return err
		}
	}
	s.log, err = eventlog.Open(s.config.Folder, eventlog.Options{Logger: s.config.Logger})
	if errors.Is(err, eventlog.ErrLocked) {
		return fmt.Errorf("%w; let that end, or name another folder with --data", err)
	}
	if err != nil {
		return err
	}
	s.closers = append(s.closers, s.log.Close)
	s.cache = snapshot.Open(s.config.Folder, s.log, s.logger)
	s.cache.OnFold, s.cache.Lend = s.inHand.Store, s.lend
	s.closers = append(s.closers, s.cache.Close)
	// Feeds can publish, and hear that the processor is there, while a long log is folded.
	both, opening := errgroup.WithContext(ctx)
	if s.config.Cluster { // joining may give an empty log its id
		both.SetLimit(1)
	}
	both.Go(func() error { return s.connectAndAdvertise(ctx) })
	both.Go(func() error { return s.refold(opening) })
	if err := both.Wait(); err != nil {
		return err
	}
	s.closers = append(s.closers, func() error { s.core.Close(); return nil })
	s.clockGuard = newClockGuard(s.config, s.core.book)
	return s.startTrimming()
}

// connectAndAdvertise connects to NATS, and leaves its address in the folder.
func (s *Service) connectAndAdvertise(ctx context.Context) error {
	if err := s.connect(ctx); err != nil {
		return err
	}
	s.closers = append(s.closers, func() error { return broker.RemoveAddress(s.config.Folder) })
	return broker.WriteAddress(s.config.Folder, broker.Address{URL: s.url, Log: string(s.log.ID())})
}

// refold makes a core from what the log holds, unless the current one matches the log.
func (s *Service) refold(ctx context.Context) error {
	if s.core != nil && !s.core.ahead {
		return nil
	}
	core, err := NewCore(ctx, s.log, s.cache, s.config.Clock, s.logger)
	s.inHand.Store(nil)
	if err != nil {
		return cmp.Or[error](ctx.Err(), fatal{err})
	}
	s.core = core
	core.onFold = s.inHand.Store
	core.onCommit = s.committed
	if s.member != nil {
		core.replicate = s.member.replicate
	}
	s.status.set(func(t *statusTracker) { t.current.Head = core.head })
	return nil
}

// run starts again after each fault of NATS, until it is stopped or meets a fault of the log.
func (s *Service) run(ctx context.Context, started func()) error {
	const retryEvery = 250 * time.Millisecond
	serve := s.runLoop
	if s.member != nil {
		serve = s.member.serve
		defer s.member.lease.Release(ctx)
	}
	for starting := true; ; {
		err := serve(ctx, func() {
			if s.lastFault != "" {
				s.logger.Info("working again")
			}
			s.lastFault = ""
			s.status.ready()
			starting = false
			started()
		})
		if isFatal(err) || starting && errors.Is(err, broker.ErrUnfit) {
			s.status.notReady(err.Error())
			return err
		}
		s.reportFault(ctx, cmp.Or(err, errStopping))
		if s.conn.IsClosed() {
			return errors.Join(errors.New("NATS has closed the connection for good"), s.conn.LastError())
		}
		select {
		case <-s.stopping:
			return nil
		case <-time.After(retryEvery):
		}
	}
}

// reportFault marks the processor as not ready, and logs the fault unless it is a repeat.
func (s *Service) reportFault(ctx context.Context, err error) {
	s.status.notReady(err.Error())
	if !errors.Is(err, errStopping) && ctx.Err() == nil && err.Error() != s.lastFault {
		s.lastFault = err.Error()
		s.logger.Warn("not taking events; trying again", zap.Error(err))
	}
}

func (s *Service) close() (err error) {
	for _, closer := range slices.Backward(s.closers) {
		err = errors.Join(err, closer())
	}
	return err
}

// URL returns where clients reach the processor's NATS server, without any secret.
func (s *Service) URL() string { return s.url }

// Folder returns the data folder.
func (s *Service) Folder() string { return s.config.Folder }

// Conn returns the processor's own connection. Do not close it.
func (s *Service) Conn() *broker.Conn { return s.client }

// View returns the log as it stands. Close the view before stopping the service.
func (s *Service) View() *snapshot.Source {
	if s.member != nil {
		s.member.awaitFresh()
	}
	return s.cache.Source()
}

// Done is closed when the processor has ended, as it does by itself if the log fails. Stop then says why.
func (s *Service) Done() <-chan struct{} { return s.done }

// Stop finishes the commit in hand and closes everything. It may be called again.
func (s *Service) Stop() error { return s.stop() }
