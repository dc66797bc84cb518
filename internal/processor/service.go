package processor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/broker"
	"github.com/floatbook/floatbook/internal/eventlog"
	"github.com/floatbook/floatbook/internal/feed"
	"github.com/floatbook/floatbook/internal/intake"
	"github.com/floatbook/floatbook/internal/shortcuts"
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

	Clock    intake.Clock     // default: the wall clock
	Settings *events.Settings // default: the built-in ones
	Logger   *zap.Logger      // default: none
	// OnCommit hears of each commit once it is on disk. It holds up the next one, so it must be quick.
	OnCommit func(Committed)

	// ConfirmedDate is today's date in the operator's word. A wall clock that agrees is trusted, however far it has leapt.
	ConfirmedDate calendar.Day
	// Reissue lets the start replace outgoing streams that the log cannot catch up with.
	Reissue bool

	// WallClock stands in for the real one, and Stall for the longest leap of it that is not an outage.
	WallClock WallClock
	Stall     time.Duration
}

// A Service is a running processor, with its log and its NATS connection.
type Service struct {
	config  Config
	logger  *zap.Logger
	log     *eventlog.Log
	quick   *shortcuts.Set
	conn    *broker.Conn
	url     string
	core    *Core
	lookout *lookout
	board   board

	answered atomic.Uint64 // the last message whose receipt has been sent
	closers  []func() error
	running  context.Context
	end      context.CancelCauseFunc // cuts short whatever is running
	stopping chan struct{}
	done     chan struct{}
	err      error // why the loop ended
	stop     func() error
}

// Start returns once the log is folded and the processor is taking events.
// The context bounds only the start: end the service with [Service.Stop].
func Start(ctx context.Context, config Config) (*Service, error) {
	config.Clock = cmp.Or(config.Clock, intake.WallClock)
	s := &Service{config: config, logger: cmp.Or(config.Logger, zap.NewNop()), stopping: make(chan struct{}), done: make(chan struct{})}
	s.board.status = Status{Role: Single, Reason: "it is starting"}
	s.running, s.end = context.WithCancelCause(context.WithoutCancel(ctx))
	abort := func() { s.end(nil) }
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
	s.quick = shortcuts.Open(s.config.Folder, s.log, s.logger)
	s.closers = append(s.closers, s.quick.Close)
	// Feeds can publish, and hear that the processor is there, while a long log is folded.
	if err := s.connect(ctx); err != nil {
		return err
	}
	if err := broker.WriteAddress(s.config.Folder, broker.Address{URL: s.url, Log: string(s.log.ID())}); err != nil {
		return err
	}
	s.closers = append(s.closers, func() error { return broker.RemoveAddress(s.config.Folder) })
	if err := s.fold(ctx); err != nil {
		return err
	}
	s.closers = append(s.closers, func() error { s.core.Close(); return nil })
	s.lookout = newLookout(s.config, s.core.book)
	return nil
}

// fold makes a core from what the log holds.
func (s *Service) fold(ctx context.Context) error {
	core, err := NewCore(ctx, s.log, s.quick, s.config.Clock, s.logger)
	if err != nil {
		return cmp.Or[error](ctx.Err(), fatal{err})
	}
	s.core, core.onCommit = core, s.committed
	s.board.set(func(b *board) { b.status.Head = core.head })
	return nil
}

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
	s.closers = append(s.closers, func() error {
		_ = s.conn.FlushTimeout(time.Second) // a feed that misses its receipt asks again
		s.conn.Close()
		return nil
	})
	if err := s.conn.EnsureStreams(ctx, string(s.log.ID())); err != nil {
		return err
	}
	if err := s.conn.CheckAlone(ctx); err != nil {
		return err
	}
	if err := s.conn.Announce(s.running, broker.NewInstance(s.config.Folder), s.end); err != nil {
		return err
	}
	if room := s.conn.Room(); room < events.MaxEventBytes {
		s.logger.Info("this NATS server cannot carry the largest events, and their feeds will be refused; max_payload: 8MB lifts that",
			zap.Int("largest_here", room), zap.Int("largest_allowed", events.MaxEventBytes))
	}
	if err := feed.AnswerProgress(s.conn, s.answered.Load); err != nil || embedded == nil {
		return err
	}
	s.url, err = embedded.Listen()
	return err
}

// run starts the loop again after each fault of NATS, until it is stopped or meets a fault of the log.
func (s *Service) run(ctx context.Context, started func()) error {
	const retryEvery = 250 * time.Millisecond
	var trouble string
	for {
		err := s.runLoop(ctx, func() {
			if trouble != "" {
				s.logger.Info("taking events again")
			}
			trouble = ""
			s.board.ready()
			started()
		})
		s.board.notReady(cmp.Or(err, errors.New("it is stopping")).Error())
		switch {
		case isFatal(err):
			return err
		case s.conn.IsClosed():
			return errors.Join(errors.New("NATS has closed the connection for good"), s.conn.LastError())
		case err != nil && ctx.Err() == nil && err.Error() != trouble:
			trouble = err.Error()
			s.logger.Warn("not taking events; trying again", zap.Error(err))
		}
		select {
		case <-s.stopping:
			return nil
		case <-time.After(retryEvery):
		}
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

// Conn returns the processor's own connection. Do not close it.
func (s *Service) Conn() *broker.Conn { return s.conn }

// View returns the log as it stands. Close the view before stopping the service.
func (s *Service) View() *shortcuts.View { return s.quick.View() }

// Done is closed when the processor has ended, as it does by itself if the log fails. Stop then says why.
func (s *Service) Done() <-chan struct{} { return s.done }

// Stop finishes the commit in hand and closes everything. It may be called again.
func (s *Service) Stop() error { return s.stop() }
