package processor

import (
	"fmt"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/projections"
)

// A batch is the next commit: what has been folded and is not yet in the log.
type batch struct {
	eventlog.Derived
	records  []*events.Record
	accepted map[events.Ref]*events.Record
	warnings []projections.Warning
}

func newBatch() batch {
	return batch{Derived: eventlog.Derived{Receipts: map[eventlog.Hash][]byte{}}, accepted: map[events.Ref]*events.Record{}}
}

// next returns an empty batch with room for as many records. It takes over this one's map, if that was put to use.
func (b batch) next() batch {
	const worthKeeping = 256
	next := newBatch()
	next.records = make([]*events.Record, 0, len(b.records))
	if len(b.accepted) >= worthKeeping {
		clear(b.accepted)
		next.accepted = b.accepted
	}
	return next
}

// A batchStore is the [ingest.Store] of a core: the log as it will be once the batch is in it.
type batchStore struct{ *Core }

func (s batchStore) Last() events.Seq { return s.head.Seq + events.Seq(len(s.batch.records)) }

func (s batchStore) Add(record *events.Record) {
	s.ahead = true
	if s.onFold != nil {
		s.onFold(record)
	}
	s.batch.records = append(s.batch.records, record)
	if record.Kind == events.RecordAccepted {
		s.batch.accepted[record.Event.Ref] = record
	}
	if record.Kind == events.RecordRejected {
		s.post(eventlog.OutboxEntry{Channel: eventlog.Rejections, Record: record.Seq})
	}
}

func (s batchStore) Find(ref events.Ref) (*events.Record, error) {
	if record := s.batch.accepted[ref]; record != nil {
		return record, nil
	}
	return s.log.Find(ref)
}

// fold adds a record that needs no checks to the batch, with what it gives to publish.
func (c *Core) fold(record *events.Record) error {
	effect := c.gate.Append(record)
	if err := c.noteRevision(record); err != nil {
		return err
	}
	return c.postEffect(effect, record.Seq)
}

func (c *Core) postEffect(effect projections.Effect, record events.Seq) error {
	c.batch.warnings = append(c.batch.warnings, effect.Warnings...)
	notices := effect.Notices
	if len(notices) == 0 || c.outdated() {
		return nil
	}
	next := 0
	for body, err := range c.sealed(notices) {
		if err != nil {
			return err
		}
		notice := &notices[next]
		next++
		channel := eventlog.Channel(notice.Type.Topic())
		if end := c.ends[channel]; notice.Data.Sequence != end+1 {
			return fmt.Errorf("the log has given %d notices of %s, but this release counts %d from the same records; use the release that wrote it",
				end, channel, notice.Data.Sequence-1)
		}
		c.post(eventlog.OutboxEntry{Channel: channel, Record: record, Methodology: notice.Data.Methodology, Security: notice.Subject, Notice: body})
	}
	return nil
}

func (c *Core) post(entry eventlog.OutboxEntry) {
	c.ends[entry.Channel]++
	entry.Sequence = c.ends[entry.Channel]
	c.batch.Outbox = append(c.batch.Outbox, entry)
}

// commit appends the batch, after the other processors have it.
func (c *Core) commit(answers []Answer) (Step, error) {
	if c.preCommit != nil {
		if err := c.preCommit(c.batch.Outbox); err != nil {
			return Step{}, veto{err}
		}
	}
	began := time.Now()
	if c.replicate != nil {
		entry, err := c.entry()
		if err != nil {
			return Step{}, err
		}
		if err := c.replicate(entry); err != nil {
			return Step{}, veto{err}
		}
	}
	if err := c.store(began); err != nil {
		return Step{}, err
	}
	return Step{c.Ends(), answers}, nil
}

func (c *Core) store(began time.Time) error {
	if err := c.log.Append(eventlog.Commit{Records: c.batch.records, Position: c.position}, c.batch.Derived); err != nil {
		return err
	}
	head, err := c.log.Head()
	if err != nil {
		return err
	}
	c.head = head
	if c.onCommit != nil {
		c.onCommit(head, Committed{c.batch.records, c.batch.Outbox, time.Since(began)})
	}
	for _, warning := range c.batch.warnings {
		c.logger.Warn("a security needs attention", zap.Stringer("warning", warning))
	}
	c.cache.Committed(c.book, c.batch.records)
	c.batch, c.ahead = c.batch.next(), false
	return nil
}

// record reads the log as it will be once the batch is in it.
func (c *Core) record(seq events.Seq) (*events.Record, error) {
	if seq > c.head.Seq {
		return c.batch.records[seq-c.head.Seq-1], nil
	}
	return c.log.Record(seq)
}
