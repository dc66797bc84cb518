package query

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/micro"

	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

const (
	subjectPrefix = "floatbook.query."
	// runningPrefix and a query's token have a responder for as long as that query is in hand.
	runningPrefix = subjectPrefix + "running."
	tokenHeader   = "Floatbook-Query"
	cancelWord    = "cancel"
	// nextHeader is on every page of an answer but the last. It is the subject at which to ask for the next.
	nextHeader = "Floatbook-Next"

	apiVersion = "1.0.0"
	headerRoom = 2048 // of a message, kept for headers
)

var validToken = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

// A service is a server's side of NATS.
type service struct {
	server *Server
	conn   *nats.Conn
	micro  micro.Service
	pages  *pages

	mu          sync.Mutex
	stopped     bool
	inHand      sync.WaitGroup
	errorCounts map[string]int // by endpoint
}

// Start returns a server that answers on floatbook.query.<name>, as a NATS micro service.
func Start(conn *nats.Conn, views SourceFunc) (*Server, error) {
	server := NewServer(views)
	s := &service{server: server, conn: conn, pages: newPages(), errorCounts: map[string]int{}}
	var err error
	s.micro, err = micro.AddService(conn, micro.Config{
		Name: "floatbook", Version: apiVersion, Description: "Questions about the log of corporate events", StatsHandler: s.stats,
	})
	if err != nil {
		return nil, fmt.Errorf("start the query service: %w", err)
	}
	server.service = s
	for _, e := range endpoints {
		err = cmp.Or(err, s.micro.AddEndpoint(e.name, micro.HandlerFunc(func(r micro.Request) { s.take(e, r) }),
			micro.WithEndpointSubject(subjectPrefix+e.name), micro.WithEndpointMetadata(map[string]string{"summary": e.summary})))
	}
	err = cmp.Or(err, s.micro.AddEndpoint("page", micro.HandlerFunc(s.turnPage), micro.WithEndpointSubject(s.pages.prefix+"*")))
	if err = cmp.Or(err, conn.Flush()); err != nil {
		server.Stop()
		return nil, fmt.Errorf("start the query service: %w", err)
	}
	return server, nil
}

func (s *service) stop() {
	s.mu.Lock()
	s.stopped = true
	s.mu.Unlock()
	_ = s.micro.Stop() // fails only on a connection that is closed already
	s.inHand.Wait()
}

// stats reports the errors, which micro cannot see because answers are sent after its handler has returned.
func (s *service) stats(e *micro.Endpoint) any {
	s.mu.Lock()
	defer s.mu.Unlock()
	return map[string]int{"failures": s.errorCounts[e.Name]}
}

// take answers in the background, so that a long query does not hold up the next on its subject.
func (s *service) take(e endpoint, r micro.Request) {
	reply, body := r.Reply(), r.Data()
	if !broker.MayReplyTo(reply) {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	var running *nats.Subscription
	if token := r.Headers().Get(tokenHeader); validToken.MatchString(token) {
		// If this fails, so will the reply.
		running, _ = s.conn.Subscribe(runningPrefix+token, func(m *nats.Msg) {
			if string(m.Data) == cancelWord {
				cancel()
			}
			if broker.MayReplyTo(m.Reply) {
				_ = m.Respond(nil)
			}
		})
	}
	answer := func() {
		defer cancel()
		defer running.Unsubscribe() //nolint:errcheck // fails only without a subscription or a connection
		if err := s.answer(ctx, e, reply, body); err != nil {
			s.refuse(e.name, reply, ErrorOf(err))
		}
	}
	s.mu.Lock()
	stopped := s.stopped
	if !stopped {
		s.inHand.Go(answer)
	}
	s.mu.Unlock()
	if stopped {
		answer() // a refusal
	}
}

func (s *service) answer(ctx context.Context, e endpoint, reply string, body []byte) error {
	if len(body) > maxRequestBytes {
		return errTooLarge
	}
	answer, err := e.serve(ctx, s.server, body)
	if err != nil {
		return err
	}
	return s.send(&nats.Msg{Subject: reply, Header: nats.Header{}}, answer)
}

var errTooLarge = newError(TooLarge, "the request is over %d MiB; send fewer what-if events or securities", maxRequestBytes>>20)

// send publishes as much of a body as fits in a message, and holds the rest for the caller to fetch.
func (s *service) send(m *nats.Msg, body []byte) error {
	size := int(s.conn.MaxPayload())
	size -= min(headerRoom, size/2)
	if len(body) > size {
		next, err := s.pages.hold(body[size:])
		if err != nil {
			return err
		}
		m.Header.Set(nextHeader, next)
		body = body[:size]
	}
	m.Data = body
	return s.conn.PublishMsg(m)
}

func (s *service) turnPage(r micro.Request) {
	if !broker.MayReplyTo(r.Reply()) {
		return
	}
	rest, err := s.pages.take(r.Subject())
	if err == nil {
		err = s.send(&nats.Msg{Subject: r.Reply(), Header: nats.Header{}}, rest)
	}
	if err != nil {
		s.refuse("page", r.Reply(), ErrorOf(err))
	}
}

func (s *service) refuse(name, reply string, queryErr *Error) {
	s.mu.Lock()
	s.errorCounts[name]++
	s.mu.Unlock()
	body, _ := json.Marshal(queryErr) // strings and numbers always encode
	_ = s.send(&nats.Msg{Subject: reply, Header: nats.Header{
		micro.ErrorCodeHeader: {strconv.Itoa(queryErr.Code.Status())},
		micro.ErrorHeader:     {fmt.Sprintf("%.200s", sanitize.Line(queryErr.Message))},
	}}, body) // there is no other way to tell the caller
}
