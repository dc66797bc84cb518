package query

import (
	"context"
	"sync"
	"time"

	"github.com/floatbook/floatbook/internal/base/effort"
	"github.com/floatbook/floatbook/replay"
)

// The limits of a server.
const (
	maxRequestBytes = 8 << 20
	maxQueries      = 64 // being answered or waiting their turn
	timeLimit       = 15 * time.Minute
)

// SourceFunc gives the log as it stands, and the function that releases that view.
type SourceFunc func() (log replay.Source, release func(), err error)

// A Server answers queries about a live log, each from one view, and few enough at once to leave
// the feed its share of the machine. It is also the http.Handler of the routes under /v1/.
type Server struct {
	views    SourceFunc
	admitted chan struct{}
	lanes    lanes

	stopping context.Context
	stop     context.CancelFunc
	reading  sync.RWMutex // held for reading with each view
	service  *service     // nil without NATS
}

// NewServer returns a server that is not on NATS. [Start] returns one that is.
func NewServer(views SourceFunc) *Server {
	s := &Server{
		views:    views,
		admitted: make(chan struct{}, maxQueries),
		lanes:    newLanes(),
	}
	s.stopping, s.stop = context.WithCancel(context.Background())
	return s
}

// Stop cancels the queries in hand and refuses new ones. Once it returns, no view is open.
func (s *Server) Stop() {
	s.stop()
	s.reading.Lock()
	s.reading.Unlock() //nolint:staticcheck // having had the lock is the point
	if s.service != nil {
		s.service.stop()
	}
}

var (
	errStopping = newError(Unavailable, "the processor is stopping; ask again when it is back")
	errBusy     = newError(Unavailable, "the processor has %d queries in hand; ask again shortly", maxQueries)
	errTooLong  = newError(Unavailable, "the query took over %s; ask about fewer securities or days, or ask a copy of the log", timeLimit)
)

func (s *Server) run(ctx context.Context, answer func(context.Context, replay.Source) error) error {
	select {
	case s.admitted <- struct{}{}:
		defer func() { <-s.admitted }()
	default:
		return errBusy
	}
	ctx, cancel := context.WithTimeoutCause(ctx, timeLimit, errTooLong)
	defer cancel()
	defer context.AfterFunc(s.stopping, cancel)()

	t := &turn{lanes: s.lanes}
	defer t.leave()
	err := t.enter(ctx, t.short)
	if err == nil {
		err = s.read(effort.With(ctx, func(units int) error { return t.spend(ctx, units) }), answer)
	}
	switch {
	case err != nil && s.stopping.Err() != nil:
		return errStopping
	case err != nil && ctx.Err() != nil:
		return context.Cause(ctx)
	}
	return err
}

func (s *Server) read(ctx context.Context, answer func(context.Context, replay.Source) error) (err error) {
	s.reading.RLock()
	defer s.reading.RUnlock()
	if s.stopping.Err() != nil {
		return errStopping
	}
	log, release, err := s.views()
	if err != nil {
		return newError(Unavailable, "%s", err)
	}
	defer release()
	// A query changes no fold but its own, so a fault in it need not end the processor.
	defer func() {
		if fault := recover(); fault != nil {
			err = newError(Internal, "floatbook has a fault, which this query met: %v", fault)
		}
	}()
	return answer(ctx, log)
}
