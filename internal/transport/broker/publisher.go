package broker

import (
	"context"
	"crypto/rand"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// SequenceHeader holds the number of a notice or rejection in its channel.
const SequenceHeader = "Floatbook-Sequence"

const (
	// leastBatch is how many messages make an atomic batch worth the files in which the server stages it.
	leastBatch = 16
	// ackLimit can be short, since what the stream has taken is never sent twice.
	ackLimit = 5 * time.Second
)

// A Publisher publishes the outbox's entries to their streams. After any error, ask Held again before Send.
type Publisher struct {
	conn   *Conn
	record func(events.Seq) (*events.Record, error)
	tails  map[eventlog.Channel]*tail
}

// NewPublisher returns an outlet that reads rejected events through record.
func (c *Conn) NewPublisher(record func(events.Seq) (*events.Record, error)) *Publisher {
	return &Publisher{c, record, map[eventlog.Channel]*tail{}}
}

func streamOf(channel eventlog.Channel) Stream {
	if channel == eventlog.Rejections {
		return RejectedStream
	}
	return TopicStream(events.Topic(channel))
}

// Send publishes consecutive entries of one channel, and returns when the stream has all.
// They name the message that they must follow, so a fault leaves the stream with some first ones and no gap.
func (o *Publisher) Send(ctx context.Context, entries []eventlog.OutboxEntry) (err error) {
	messages := make([]*nats.Msg, len(entries))
	for i, entry := range entries {
		if messages[i], err = o.message(entry); err != nil {
			return err
		}
	}
	tail, send := o.tails[entries[0].Channel], o.sendEach
	if len(messages) >= leastBatch && tail.stream.CachedInfo().Config.AllowAtomicPublish {
		send = o.sendBatch
	}
	if err := send(ctx, tail.end, messages); err != nil {
		return fmt.Errorf("publish to %s: %w", streamOf(entries[0].Channel), err)
	}
	tail.end += uint64(len(messages))
	return nil
}

// sendBatch has the server store all the messages or none, with one sync.
func (o *Publisher) sendBatch(ctx context.Context, end uint64, messages []*nats.Msg) error {
	id, last := rand.Text(), messages[len(messages)-1]
	messages[0].Header.Set(jetstream.ExpectedLastSeqHeader, strconv.FormatUint(end, 10))
	last.Header.Set("Nats-Batch-Commit", "1")
	for i, message := range messages {
		message.Header.Set("Nats-Batch-Id", id)
		message.Header.Set("Nats-Batch-Sequence", strconv.Itoa(i+1))
		if message == last {
			break
		}
		if err := o.conn.PublishMsg(message); err != nil {
			return err
		}
	}
	ctx, cancel := context.WithTimeout(ctx, ackLimit)
	defer cancel()
	_, err := o.conn.JetStream.PublishMsg(ctx, last, jetstream.WithRetryAttempts(0))
	return err
}

// sendEach does not wait for one message's answer before it sends the next.
func (o *Publisher) sendEach(ctx context.Context, end uint64, messages []*nats.Msg) (err error) {
	acks := make([]jetstream.PubAckFuture, len(messages))
	var previous string
	for i, message := range messages {
		options := []jetstream.PublishOpt{jetstream.WithRetryAttempts(0), jetstream.WithExpectLastSequence(end + uint64(i))}
		// The sequence alone would let this one in behind a stranger's that took the place of the one before.
		// But each replica checks an id for itself, and forgets the last one in a restart, so a cluster is not asked to.
		if !o.conn.Clustered() {
			id := fmt.Sprintf("%s-%d", message.Header.Get(SequenceHeader), end+uint64(i)+1)
			options, previous = append(options, jetstream.WithMsgID(id), jetstream.WithExpectLastMsgID(previous)), id
		}
		if acks[i], err = o.conn.JetStream.PublishMsgAsync(message, options...); err != nil {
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

func (o *Publisher) message(entry eventlog.OutboxEntry) (*nats.Msg, error) {
	header := nats.Header{SequenceHeader: {strconv.FormatUint(entry.Sequence, 10)}}
	if entry.Channel != eventlog.Rejections {
		subject := NoticeSubject(events.Topic(entry.Channel), entry.Methodology, entry.Security)
		return &nats.Msg{Subject: subject, Header: header, Data: entry.Notice}, nil
	}
	record, err := o.record(entry.Record)
	if err != nil {
		return nil, err
	}
	body, err := encodeRejected(entry.Sequence, record, o.conn.Room())
	return &nats.Msg{Subject: RejectedSubject, Header: header, Data: body}, err
}
