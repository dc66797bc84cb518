package processor

import (
	"fmt"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/projections"
)

// A draft is the next commit: what has been folded and is not yet in the log.
type draft struct {
	eventlog.Derived
	records    []*events.Record
	identities identities
	warnings   []projections.Warning
}

// newDraft makes room for as many records as the last commit had.
func newDraft(room int) draft {
	return draft{Derived: eventlog.Derived{Receipts: map[eventlog.Hash][]byte{}}, records: make([]*events.Record, 0, room)}
}

// fold numbers a record and applies it, and adds it to the draft with what it gives to publish.
func (c *Core) fold(record *events.Record) (projections.Effect, error) {
	c.ahead, c.draft.records = true, append(c.draft.records, record)
	record.Seq = c.head.Seq + events.Seq(len(c.draft.records))
	if record.Kind == events.RecordAccepted {
		c.draft.identities.add(record)
	}
	if record.Kind == events.RecordRejected {
		c.post(eventlog.OutboxEntry{Channel: eventlog.Rejections, Record: record.Seq})
	}
	effect := c.book.Apply(record)
	c.draft.warnings = append(c.draft.warnings, effect.Warnings...)
	return effect, c.postNotices(effect.Notices, record.Seq)
}

func (c *Core) postNotices(notices []events.Notice, record events.Seq) error {
	if len(notices) == 0 {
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
	c.draft.Outbox = append(c.draft.Outbox, entry)
}

// commit appends the draft, after the other processors have it.
func (c *Core) commit(answers []Answer) (Step, error) {
	if c.vet != nil {
		if err := c.vet(c.draft.Outbox); err != nil {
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
	if err := c.log.Append(eventlog.Commit{Records: c.draft.records, Position: c.position}, c.draft.Derived); err != nil {
		return err
	}
	head, err := c.log.Head()
	if err != nil {
		return err
	}
	c.head = head
	if c.onCommit != nil {
		c.onCommit(head, Committed{c.draft.records, c.draft.Outbox, time.Since(began)})
	}
	for _, warning := range c.draft.warnings {
		c.logger.Warn("a security needs attention", zap.Stringer("warning", warning))
	}
	c.cache.Committed(c.book, c.draft.records)
	c.draft, c.ahead = newDraft(len(c.draft.records)), false
	return nil
}

// find and record read the log as it will be once the draft is in it.

func (c *Core) find(ref events.Ref) (*events.Record, error) {
	if record := c.draft.identities.find(ref, c.draft.records); record != nil {
		return record, nil
	}
	return c.log.Find(ref)
}

func (c *Core) record(seq events.Seq) (*events.Record, error) {
	if seq > c.head.Seq {
		return c.draft.records[seq-c.head.Seq-1], nil
	}
	return c.log.Record(seq)
}
