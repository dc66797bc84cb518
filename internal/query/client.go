package query

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/micro"
)

const (
	startingTime = 3 * time.Second // given to a processor whose NATS is up before its service
	checkEvery   = 2 * time.Second
	replyWithin  = 30 * time.Second
)

var (
	errNobody = newError(Unavailable, `no processor answers on this NATS server; start "floatbook serve", or wait until it is ready`)
	errGone   = newError(Unavailable, "the processor went away before it answered; ask again when it is back")
)

// Over asks a running processor through NATS. It waits for as long as the processor has the query in hand.
func (q Definition[Request, Answer]) Over(ctx context.Context, conn *nats.Conn, request Request) (*Answer, error) {
	body, err := json.Marshal(request)
	if err != nil {
		return nil, err
	}
	first, err := call(ctx, conn, subjectPrefix+q.name, body)
	for began := time.Now(); errors.Is(err, nats.ErrNoResponders); first, err = call(ctx, conn, subjectPrefix+q.name, body) {
		if time.Since(began) > startingTime {
			return nil, errNobody
		}
		time.Sleep(startingTime / 30)
	}
	if errors.Is(err, nats.ErrMaxPayload) {
		return nil, newError(TooLarge, "the request is over the NATS server's limit of %d bytes; send fewer what-if events or securities", conn.MaxPayload())
	}
	if err != nil {
		return nil, err
	}
	if body, err = gather(ctx, conn, first); err != nil {
		return nil, err
	}
	if first.Header.Get(micro.ErrorCodeHeader) != "" {
		queryErr := newError(Internal, "%s", first.Header.Get(micro.ErrorHeader))
		_ = json.Unmarshal(body, queryErr) // the header has said enough otherwise
		return nil, queryErr
	}
	answer := new(Answer)
	if err := json.Unmarshal(body, answer); err != nil {
		return nil, fmt.Errorf("read the processor's answer: %w", err)
	}
	return answer, nil
}

// call sends a query and waits for the first page, cancelling the query if the context ends.
func call(ctx context.Context, conn *nats.Conn, subject string, body []byte) (*nats.Msg, error) {
	token := rand.Text()
	waiting, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	go watch(waiting, conn, token, giveUp)
	reply, err := conn.RequestMsgWithContext(waiting, &nats.Msg{Subject: subject, Data: body, Header: nats.Header{tokenHeader: {token}}})
	if err != nil && waiting.Err() != nil {
		_ = conn.Publish(runningPrefix+token, []byte(cancelWord)) // at worst the processor answers nobody
		_ = conn.FlushTimeout(time.Second)
		return nil, context.Cause(waiting)
	}
	return reply, err
}

// watch gives up on a query that nobody has in hand. It takes two misses, since the answer may be on its way at the first.
func watch(ctx context.Context, conn *nats.Conn, token string, giveUp context.CancelCauseFunc) {
	for misses := 0; misses < 2; misses++ {
		select {
		case <-ctx.Done():
			return
		case <-time.After(checkEvery):
		}
		if !conn.IsConnected() {
			continue
		}
		if _, err := request(ctx, conn, runningPrefix+token); err == nil {
			misses = -1
		}
	}
	giveUp(errGone)
}

func request(ctx context.Context, conn *nats.Conn, subject string) (*nats.Msg, error) {
	ctx, cancel := context.WithTimeout(ctx, replyWithin)
	defer cancel()
	return conn.RequestWithContext(ctx, subject, nil)
}

// gather joins the pages of a reply.
func gather(ctx context.Context, conn *nats.Conn, page *nats.Msg) ([]byte, error) {
	body := page.Data
	for next := page.Header.Get(nextHeader); next != ""; next = page.Header.Get(nextHeader) {
		var err error
		if page, err = request(ctx, conn, next); err != nil {
			return nil, fmt.Errorf("fetch the rest of the answer: %w", err)
		}
		if why := page.Header.Get(micro.ErrorHeader); why != "" {
			return nil, newError(Unavailable, "%s", why)
		}
		body = append(body, page.Data...)
	}
	return body, nil
}
