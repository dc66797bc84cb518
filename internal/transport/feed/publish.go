package feed

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// DefaultPatience is how long to go on without a sign of the server or the processor: enough for a restart.
const DefaultPatience = 15 * time.Second

const (
	subject   = broker.EventsPrefix + "publish"
	window    = 16 // batches sent and not yet answered
	pollEvery = 500 * time.Millisecond
	// idleLimit is how long a batch can be on its way from the stream to a processor with nothing to do.
	idleLimit = 3 * time.Second
	// electionTime is what a cluster may need to replace a node, if its first vote is split.
	electionTime = 20 * time.Second
	// clusterAttempt bounds one try at a cluster, which never answers what was on its way to a node that has gone.
	clusterAttempt = 4 * time.Second
)

// A Publisher sends events and waits for their outcomes.
type Publisher struct {
	Conn *broker.Conn
	// Patience replaces DefaultPatience. A processor that is busy, however long, is waited for.
	Patience time.Duration
	// Report is told each event's outcome, in the events' order.
	Report func(Place, Outcome)
}

// Publish returns when every item has an outcome, and the notices that they caused are in their streams.
func (p Publisher) Publish(ctx context.Context, items Items) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	p.Patience = cmp.Or(p.Patience, DefaultPatience)
	if p.Conn.Clustered() {
		p.Patience += electionTime
	}
	e := exchange{Publisher: p, token: rand.Text()}
	receipts := make(chan *nats.Msg, 1024)
	subscription, err := p.Conn.ChanSubscribe(broker.OutcomesPrefix+e.token, receipts)
	if err != nil {
		return err
	}
	defer subscription.Unsubscribe() //nolint:errcheck // it fails only if the connection has gone, and it too

	batches, packed := make(chan *batch, 1), make(chan error, 1)
	go func() {
		defer close(batches)
		packed <- pack(ctx, items, p.Conn.Room(), batches)
	}()
	if err := e.run(ctx, batches, receipts); err != nil {
		return err
	}
	return <-packed
}

// An exchange is one run of Publish.
type exchange struct {
	Publisher
	token      string
	labels     int
	pending    []*batch  // oldest first
	unanswered int       // polls since the processor was last heard
	position   uint64    // the last that it gave
	moved      time.Time // when that changed, or a batch was last sent
}

func (e *exchange) run(ctx context.Context, batches <-chan *batch, receipts <-chan *nats.Msg) (err error) {
	poll := time.NewTicker(pollEvery)
	defer poll.Stop()
	for err == nil && (batches != nil || len(e.pending) > 0) {
		next := batches
		if len(e.pending) >= window {
			next = nil
		}
		select {
		case b, more := <-next:
			if !more {
				batches = nil
				continue
			}
			e.label(b)
			e.pending = append(e.pending, b)
			if !b.answered() {
				err = e.send(ctx, b)
			}
		case message := <-receipts:
			err = e.handleReceipt(ctx, message.Data)
		case <-poll.C:
			err = e.poll()
		case <-ctx.Done():
			err = ctx.Err()
		}
		e.report()
	}
	return err
}

// send returns when the stream has the batch. Only then may the next go, or a retry could change their order.
func (e *exchange) send(ctx context.Context, b *batch) error {
	giveUp := time.Now().Add(e.Patience)
	for {
		ack, err := e.attempt(ctx, b)
		refusal, refused := errors.AsType[*jetstream.APIError](err)
		switch {
		case err == nil:
			b.position = ack.Sequence
			e.moved = time.Now()
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case broker.IsTooLarge(err):
			return e.split(ctx, b)
		case time.Now().Before(giveUp):
		case refused:
			return fmt.Errorf("NATS refused the events from %s on (%s); make room in its stream and publish again", b.places[0], refusal.Description)
		case errors.Is(err, jetstream.ErrNoStreamResponse):
			return fmt.Errorf(`no processor has made a stream on this NATS server, so nothing from %s on was sent; start "floatbook serve --server" on it`, b.places[0])
		default:
			return fmt.Errorf("the NATS server has not answered for %s, at %s; publish again when it is back: what it has taken will count once", e.Patience, b.places[0])
		}
		if err := broker.Pause(ctx); err != nil {
			return err
		}
	}
}

// split sends a batch in halves, because the stream has a max_msg_size that a feed may not be allowed to look up.
func (e *exchange) split(ctx context.Context, b *batch) error {
	if len(b.places) == 1 {
		b.outcomes = []Outcome{Refusal(events.Reject(events.CodeTooLarge,
			"the event is over the max_msg_size of stream %s, so it was not taken; split it, or raise that limit", broker.EventsStream))}
		return nil
	}
	halves, err := b.halves()
	if err != nil {
		return err
	}
	at := slices.Index(e.pending, b)
	e.pending = slices.Concat(e.pending[:at], halves, e.pending[at+1:])
	for _, half := range halves {
		e.label(half)
		if err := e.send(ctx, half); err != nil {
			return err
		}
	}
	return nil
}

func (e *exchange) label(b *batch) {
	e.labels++
	b.request.Token, b.request.Batch = e.token, strconv.Itoa(e.labels)
}

func (e *exchange) attempt(ctx context.Context, b *batch) (*jetstream.PubAck, error) {
	ctx, stop := e.Conn.WhileConnected(ctx)
	defer stop()
	limit := e.Patience
	if e.Conn.Clustered() {
		limit = min(limit, clusterAttempt)
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	return e.Conn.JetStream.PublishMsg(ctx, &nats.Msg{Subject: subject, Header: b.request.header(), Data: b.body})
}

func (e *exchange) handleReceipt(ctx context.Context, body []byte) error {
	var receipt Receipt
	if err := json.Unmarshal(body, &receipt); err != nil {
		return fmt.Errorf("the processor's receipt cannot be read: %w", err)
	}
	e.unanswered = 0
	if receipt.Position != e.position {
		e.position = receipt.Position
		e.moved = time.Now()
	}
	if receipt.Outcomes == nil {
		return e.resendLost(ctx, receipt.Idle)
	}
	for _, b := range e.pending {
		if b.request.Batch != receipt.Batch || b.answered() {
			continue
		}
		if receipt.Total != len(b.places) {
			return fmt.Errorf("the processor found %d events in the %d sent from %s on", receipt.Total, len(b.places), b.places[0])
		}
		if receipt.First <= len(b.outcomes) {
			b.outcomes = append(b.outcomes[:receipt.First], receipt.Outcomes...)
		}
	}
	return nil
}

// resendLost sends again the batches whose receipts were lost, as in a restart. If the
// processor stands still, the batches themselves may have been lost with their stream.
func (e *exchange) resendLost(ctx context.Context, idle bool) error {
	still := time.Since(e.moved)
	stuck := still > 4*DefaultPatience || idle && still > idleLimit
	for _, b := range e.pending {
		if !b.answered() && (stuck || b.position <= e.position) {
			if err := e.send(ctx, b); err != nil {
				return err
			}
		}
	}
	return nil
}

// poll counts polls rather than time, so that a pause of this process is not taken for the processor's.
func (e *exchange) poll() error {
	if len(e.pending) == 0 {
		e.unanswered = 0
		return nil
	}
	if time.Duration(e.unanswered)*pollEvery >= e.Patience {
		last := e.pending[len(e.pending)-1].places
		return fmt.Errorf(`no processor has answered for %s; NATS keeps the events from %s to %s for it, and no later ones were sent; start "floatbook serve" and publish again: each will count once`,
			e.Patience, e.pending[0].places[0], last[len(last)-1])
	}
	e.unanswered++
	_ = e.Conn.PublishMsg(&nats.Msg{Subject: broker.ProgressSubject, Header: Request{Token: e.token}.header()}) // a failure counts as an unanswered poll
	return nil
}

func (e *exchange) report() {
	for len(e.pending) > 0 && e.pending[0].answered() {
		for i, place := range e.pending[0].places {
			e.Report(place, e.pending[0].outcomes[i])
		}
		e.pending = e.pending[1:]
	}
}
