package broker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// SequenceHeader holds the number of a notice or rejection in its channel.
const SequenceHeader = "Floatbook-Sequence"

const (
	// leastBatch is how many messages make an atomic batch worth the files in which the server stages it.
	leastBatch = 16
	// usualBatch is the most that a server takes in an atomic batch, unless it is set up otherwise.
	usualBatch = 1000
	// ackLimit can be short, since what the stream has taken is never sent twice.
	ackLimit = 5 * time.Second
)

// A Message is a notice or a rejection, ready to publish.
type Message struct {
	Sequence uint64
	Subject  string
	Body     []byte
}

// A Publisher appends numbered messages to streams. Call Held before the first Send to a stream, and again after any error.
type Publisher struct {
	conn  *Conn
	tails map[Stream]*tail
	// batchLimit is halved whenever the server refuses a batch, since a client cannot ask for its limit.
	batchLimit int
}

// NewPublisher returns a publisher on this connection.
func (c *Conn) NewPublisher() *Publisher { return &Publisher{c, map[Stream]*tail{}, usualBatch} }

// ErrNoRoom says that a stream has refused a message for one of its limits.
var ErrNoRoom = errors.New("raise the stream's limit, or make room on the server")

// Send publishes consecutive messages, and returns when the stream has them all.
// Each names the message that it must follow, so a fault can cut the series short but cannot leave a gap.
func (p *Publisher) Send(ctx context.Context, name Stream, series []Message) error {
	tail := p.tails[name]
	for len(series) > 0 {
		send, count := p.sendEach, len(series)
		atomic := min(count, p.batchLimit) >= leastBatch && tail.stream.CachedInfo().Config.AllowAtomicPublish
		if atomic {
			send, count = p.sendBatch, min(count, p.batchLimit)
		}
		err := send(ctx, tail.end, withHeaders(name, series[:count]))
		switch code := errorCode(err); {
		case err == nil:
			tail.end += uint64(count)
			series = series[count:]
		case atomic && slices.Contains([]jetstream.ErrorCode{codeBatchDisabled, codeBatchIncomplete, codeBatchTooLarge, codeTooManyBatches}, code):
			p.batchLimit = count / 2
		case code == codeMessageTooLarge || code == codeStoreFailed:
			return fmt.Errorf("publish to %s: %w; %w", name, err, ErrNoRoom)
		default:
			return fmt.Errorf("publish to %s: %w", name, err)
		}
	}
	return nil
}

func withHeaders(name Stream, series []Message) []*nats.Msg {
	contentType := "application/cloudevents+json"
	if name == RejectedStream {
		contentType = "application/json"
	}
	messages := make([]*nats.Msg, len(series))
	for i, m := range series {
		header := nats.Header{SequenceHeader: {strconv.FormatUint(m.Sequence, 10)}, "Content-Type": {contentType}}
		messages[i] = &nats.Msg{Subject: m.Subject, Header: header, Data: m.Body}
	}
	return messages
}

// sendBatch has the server store all the messages or none, with one sync.
func (p *Publisher) sendBatch(ctx context.Context, end uint64, messages []*nats.Msg) error {
	id, last := rand.Text(), messages[len(messages)-1]
	messages[0].Header.Set(jetstream.ExpectedLastSeqHeader, strconv.FormatUint(end, 10))
	last.Header.Set("Nats-Batch-Commit", "1")
	for i, message := range messages {
		message.Header.Set("Nats-Batch-Id", id)
		message.Header.Set("Nats-Batch-Sequence", strconv.Itoa(i+1))
		if message == last {
			break
		}
		if err := p.conn.PublishMsg(message); err != nil {
			return err
		}
	}
	ctx, cancel := context.WithTimeout(ctx, ackLimit)
	defer cancel()
	_, err := p.conn.JetStream.PublishMsg(ctx, last, jetstream.WithRetryAttempts(0))
	return err
}

// sendEach does not wait for one message's answer before it sends the next.
func (p *Publisher) sendEach(ctx context.Context, end uint64, messages []*nats.Msg) (err error) {
	acks := make([]jetstream.PubAckFuture, len(messages))
	var previous string
	for i, message := range messages {
		options := []jetstream.PublishOpt{jetstream.WithRetryAttempts(0), jetstream.WithExpectLastSequence(end + uint64(i))}
		// If another client's message took the previous one's place, the sequence would still match, so the id is checked too.
		// A cluster cannot do that: each replica checks ids for itself, and forgets the last one in a restart.
		if !p.conn.Clustered() {
			id := fmt.Sprintf("%s-%d", message.Header.Get(SequenceHeader), end+uint64(i)+1)
			options, previous = append(options, jetstream.WithMsgID(id), jetstream.WithExpectLastMsgID(previous)), id
		}
		if acks[i], err = p.conn.JetStream.PublishMsgAsync(message, options...); err != nil {
			return err
		}
	}
	for _, ack := range acks {
		select {
		case <-ack.Ok():
		case err := <-ack.Err():
			return err
		case <-time.After(ackLimit):
			return nats.ErrTimeout
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return nil
}
