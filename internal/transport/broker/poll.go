package broker

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
)

// pollEvery bounds the delay of a notice whose signal was missed, as in an outage.
const pollEvery = time.Second

// A Poller reads notices one by one, with no consumer. It is for a user who may not create one,
// since whoever may can also have the server deliver a stream's messages to a subject of their choice.
type Poller struct {
	conn       *Conn
	stream     jetstream.Stream
	subject    string
	next       uint64
	continuity *continuity
	signal     chan struct{}
	live       *nats.Subscription
}

// Poll starts to read notices.
func (c *Conn) Poll(ctx context.Context, selection Selection) (*Poller, error) {
	stream, err := c.JetStream.Stream(ctx, string(TopicStream(selection.Topic)))
	if err != nil {
		return nil, err
	}
	continuity, err := newContinuity(ctx, stream, selection)
	if err != nil {
		return nil, err
	}
	p := &Poller{
		conn: c, stream: stream, subject: NoticeSubject(selection.Topic, selection.Methodology, selection.Security),
		next: selection.From, continuity: continuity, signal: make(chan struct{}, 1),
	}
	if p.next == 0 {
		p.next = stream.CachedInfo().State.LastSeq + 1
	}
	// What passes on the subject may yet be refused by the stream, so it is only a signal to look there.
	p.live, err = c.Subscribe(p.subject, func(*nats.Msg) {
		select {
		case p.signal <- struct{}{}:
		default:
		}
	})
	return p, err
}

// Next waits for a notice, and returns it with its bytes as published. It returns ErrGap rather than skip one.
func (p *Poller) Next(ctx context.Context) (*events.Notice, []byte, error) {
	for wait := retryEvery; ; {
		message, err := p.fetch(ctx)
		if err == nil {
			p.next = message.Sequence + 1
			if notice, err := p.continuity.next(message.Subject, message.Header, message.Data); notice != nil || err != nil {
				return notice, message.Data, err
			}
			continue
		}
		if p.conn.IsClosed() {
			return nil, nil, errors.Join(nats.ErrConnectionClosed, p.conn.LastError())
		}
		select {
		case <-ctx.Done():
			return nil, nil, ctx.Err()
		case <-p.signal:
			wait = retryEvery // the signal can come before the stream has the notice
		case <-time.After(wait):
			wait = pollEvery
		}
	}
}

func (p *Poller) fetch(ctx context.Context) (*jetstream.RawStreamMsg, error) {
	ctx, stop := p.conn.WhileConnected(ctx)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, consumerHeartbeat)
	defer cancel()
	return p.stream.GetMsg(ctx, p.next, jetstream.WithGetMsgSubject(p.subject))
}

// Close stops the reading.
func (p *Poller) Close() { _ = p.live.Unsubscribe() } // it fails only if the connection has gone, and it too
