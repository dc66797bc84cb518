package backup

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/floatbook/floatbook/internal/base/atomicfile"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// A request to openSubject, whose body is a Depth, starts a session with one processor. The reply
// is the session's own subject. Each request there gives the next page of a backup, until an empty one.
const (
	openSubject   = "floatbook.custody.open"
	sessionPrefix = "floatbook.custody.read."
	stopWord      = "stop"
	faultHeader   = "Floatbook-Error" // on a reply whose body says what went wrong

	// subjectFile, in a served folder, holds a subject like openSubject that only its own processor answers.
	// The processors of a cluster share a log's id and a NATS, but each has its own disk to be checked.
	subjectFile = "custody.subject"

	maxReadings  = 4
	maxPageBytes = 512 << 10
	// idleLimit ends a session whose client has gone, for an open view keeps Pebble from freeing space.
	idleLimit = 2 * time.Minute
)

// ReaderFunc opens the log as it stands.
type ReaderFunc func() (view *eventlog.Reader, release func())

type server struct {
	conn  *broker.Conn
	views ReaderFunc
	slots chan struct{}

	ctx      context.Context
	starting sync.Mutex // so that no session starts while stop waits for the last
	readings sync.WaitGroup
}

// Serve lets [Fetch] read the log of a running processor. Once stop returns, no view is open.
func Serve(conn *broker.Conn, folder string, views ReaderFunc) (stop func(), err error) {
	ctx, cancel := context.WithCancel(context.Background())
	s := &server{conn: conn, views: views, slots: make(chan struct{}, maxReadings), ctx: ctx}
	own, path := openSubject+"."+rand.Text(), filepath.Join(folder, subjectFile)
	anyOne, anyErr := conn.QueueSubscribe(openSubject, "floatbook", s.open)
	thisOne, thisErr := conn.Subscribe(own, s.open)
	stop = func() {
		_, _, _ = os.Remove(path), anyOne.Unsubscribe(), thisOne.Unsubscribe() // what is left leads to nobody
		s.starting.Lock()
		cancel()
		s.starting.Unlock()
		s.readings.Wait()
	}
	if err := cmp.Or(anyErr, thisErr, conn.Flush(), atomicfile.Write(path, []byte(own))); err != nil {
		stop()
		return nil, fmt.Errorf("listen for backups: %w", err)
	}
	return stop, nil
}

func (s *server) open(request *nats.Msg) {
	s.starting.Lock()
	defer s.starting.Unlock()
	if !broker.MayReplyTo(request.Reply) || s.ctx.Err() != nil {
		return
	}
	select {
	case s.slots <- struct{}{}:
	default:
		reply(request, nil, fmt.Errorf("the processor is already giving %d backups or checks; try again when one has ended", maxReadings))
		return
	}
	s.readings.Go(func() {
		defer func() { <-s.slots }()
		s.read(request)
	})
}

func (s *server) read(opening *nats.Msg) {
	requests, err := s.conn.SubscribeSync(sessionPrefix + rand.Text())
	if err != nil {
		reply(opening, nil, err)
		return
	}
	defer requests.Unsubscribe() //nolint:errcheck // fails only without a connection
	view, release := s.views()
	defer release()
	c, err := OfLog(view, Depth(opening.Data))
	reply(opening, []byte(requests.Subject), err)
	if err != nil {
		return
	}
	out := &pager{ctx: s.ctx, requests: requests, size: min(s.conn.Room(), maxPageBytes)}
	_, err = Write(s.ctx, out, c)
	out.end(err)
}

var errAbandoned = errors.New("the client has stopped reading")

// A pager gives what is written to it as the replies to requests.
type pager struct {
	ctx      context.Context
	requests *nats.Subscription
	size     int
	page     []byte

	abandoned bool
}

func (p *pager) Write(text []byte) (int, error) {
	for p.page = append(p.page, text...); len(p.page) >= p.size; p.page = p.page[p.size:] {
		if err := p.give(p.page[:p.size], nil); err != nil {
			return 0, err
		}
	}
	return len(text), nil
}

// end gives the last page, and then the fault or an empty page.
func (p *pager) end(fault error) {
	if len(p.page) == 0 || p.give(p.page, nil) == nil {
		_ = p.give(nil, fault) // there is nobody left to tell
	}
}

func (p *pager) give(page []byte, fault error) error {
	if p.abandoned {
		return errAbandoned
	}
	ctx, cancel := context.WithTimeout(p.ctx, idleLimit)
	defer cancel()
	request, err := p.requests.NextMsgWithContext(ctx)
	if err != nil || string(request.Data) == stopWord || !broker.MayReplyTo(request.Reply) {
		p.abandoned = true
		return errAbandoned
	}
	reply(request, page, fault)
	return nil
}

// reply ignores a failure to send, since the client then times out.
func reply(request *nats.Msg, body []byte, fault error) {
	message := &nats.Msg{Data: body}
	if fault != nil {
		message.Header, message.Data = nats.Header{faultHeader: {"true"}}, fmt.Appendf(nil, "%.2000s", fault)
	}
	_ = request.RespondMsg(message)
}
