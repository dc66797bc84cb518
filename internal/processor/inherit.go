package processor

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
	"github.com/floatbook/floatbook/internal/processor/replica"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// quietAfter is how long the streams must stand still before a commit's notices are taken to be all there.
const quietAfter = time.Second

// An heir fills the outbox for records that an earlier revision of the rules folded. This release cannot work out
// their notices, so it copies them from the streams. A standby needs one during a rolling upgrade, and so does a
// backup from before an upgrade that is catching up.
type heir struct {
	*Core
	streams *broker.Publisher
}

// inherit adds to the batch the published notices that come from its records or earlier ones.
// It reports whether the streams go on to a notice of a later record.
func (h heir) inherit(ctx context.Context) (more bool, err error) {
	for _, topic := range events.Topics() {
		held, _, err := h.streams.Held(ctx, broker.TopicStream(topic))
		if err != nil {
			return false, veto{err}
		}
		if err := h.inheritTopic(ctx, topic, held); err != nil {
			return false, err
		}
		more = more || h.ends[eventlog.Channel(topic)] < held
	}
	return more, nil
}

// await inherits until the batch has all of an entry's notices, which the active processor publishes a moment after the entry.
// The entry's digest proves that, unless a notice was filed under a neighbouring record or was never published.
func (h heir) await(ctx context.Context, entry *replica.Entry) error {
	for grew := time.Now(); replica.Digest(h.batch.Outbox) != entry.Outbox && time.Since(grew) < quietAfter; {
		had := len(h.batch.Outbox)
		if more, err := h.inherit(ctx); more || err != nil {
			return err
		}
		if len(h.batch.Outbox) > had {
			grew = time.Now()
		} else {
			time.Sleep(quietAfter / 50)
		}
	}
	return nil
}

// sweep stores any notices that were published after their records had been followed.
func (h heir) sweep(ctx context.Context) error {
	if _, err := h.inherit(ctx); err != nil || len(h.batch.Outbox) == 0 {
		return err
	}
	return h.store(time.Now())
}

// finish stores the batch with the last notices before a revision takes over.
func (h heir) finish(ctx context.Context, next *events.Revision) error {
	for _, topic := range events.Topics() {
		if _, _, err := h.streams.Held(ctx, broker.TopicStream(topic)); err != nil {
			return veto{err}
		}
		if err := h.inheritTopic(ctx, topic, next.Sequences[topic]); err != nil {
			return err
		}
		if end := h.ends[eventlog.Channel(topic)]; end < next.Sequences[topic] {
			return fmt.Errorf("notice %d of %s does not come from this log's records; %s", end+1, topic, adviceStartAfresh)
		}
	}
	return h.store(time.Now())
}

// inheritTopic stops at a sequence, or at the first notice of a record that is still to come.
func (h heir) inheritTopic(ctx context.Context, topic events.Topic, through uint64) error {
	channel, earliest := eventlog.Channel(topic), h.firstPlace(topic)
	restarts := map[events.SecurityID]events.Seq{}
	for _, record := range h.batch.records {
		if record.Published != nil {
			restarts[record.Published.Security] = record.Seq
		}
	}
	for h.ends[channel] < through {
		notice, body, err := h.read(ctx, topic, h.ends[channel]+1)
		if err != nil {
			return err
		}
		if earliest, err = h.originOf(notice, max(earliest, restarts[notice.Subject])); err != nil || earliest == 0 {
			return err
		}
		h.ahead = true
		h.post(eventlog.OutboxEntry{Channel: channel, Record: earliest, Methodology: notice.Data.Methodology, Security: notice.Subject, Notice: body})
	}
	return nil
}

func (h heir) read(ctx context.Context, topic events.Topic, sequence uint64) (*events.Notice, []byte, error) {
	body, err := h.streams.Published(ctx, broker.TopicStream(topic), sequence)
	if err != nil {
		return nil, nil, veto{err}
	}
	if body == nil {
		return nil, nil, veto{fmt.Errorf("floatbook.%s lacks notice %d, which an earlier revision of the rules published; "+
			"unless the active processor refills the stream, restore a backup that has it", topic, sequence)}
	}
	notice, err := revision.Decode(body)
	return notice, body, err
}

// firstPlace returns the earliest record under which a topic's next notice may be filed.
func (h heir) firstPlace(topic events.Topic) events.Seq {
	for _, entry := range slices.Backward(h.batch.Outbox) {
		if entry.Channel == eventlog.Channel(topic) {
			return entry.Record
		}
	}
	return min(h.head.Seq+1, batchStore{h.Core}.Last())
}

// originOf returns the record that gave rise to a notice, or 0 if that is still to come. A notice does not name
// its record, so this is the first one that follows its causes and reaches its time.
func (h heir) originOf(notice *events.Notice, earliest events.Seq) (events.Seq, error) {
	for _, cause := range notice.Data.Causes {
		record, err := batchStore{h.Core}.Find(cause.Ref)
		if err != nil || record == nil {
			return 0, err
		}
		earliest = max(earliest, record.Seq)
	}
	arose := h.timeOf(notice)
	if earliest <= h.head.Seq && !h.head.Recorded.Before(arose) {
		return earliest, nil
	}
	records := h.batch.records[max(earliest, h.head.Seq+1)-h.head.Seq-1:]
	i, _ := slices.BinarySearchFunc(records, arose, func(r *events.Record, t time.Time) int { return r.Recorded.Compare(t) })
	if i == len(records) {
		return 0, nil
	}
	return records[i].Seq, nil
}

// timeOf returns the earliest time of the log's clock at which a notice can have arisen.
// One that bears the time of the return from an outage arose during it, but not before the day that it puts in force.
func (h heir) timeOf(notice *events.Notice) time.Time {
	if !notice.Time.Equal(h.book.Returned()) {
		return notice.Time
	}
	for exchange := range h.book.Exchanges() {
		if revision.PutsInForce(notice.Type) && exchange.Name() == h.book.ExchangeOf(notice.Subject) {
			return exchange.Start(notice.Data.Effective)
		}
	}
	return time.Time{}
}
