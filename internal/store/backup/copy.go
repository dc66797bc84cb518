// Package backup verifies a log, backs it up and restores it. docs/backup.md is its manual.
//
// Everything goes through a [Copy], a stream of a whole log's records and notices that checks
// their hashes and order as it is read. A copy comes from a stored log ([OfLog]), from a backup
// file ([Read]) or over NATS from a running processor ([Fetch], answered by [Serve]).
// [Verify], [Write], [Save] and [Restore] take a copy, whatever its origin.
package backup

import (
	"cmp"
	"context"
	"fmt"
	"iter"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// A Copy is a whole log at one moment.
type Copy struct {
	Log  eventlog.ID
	Head eventlog.Head
	// Entries can be read once. They end with an error at the first damage.
	Entries iter.Seq2[Entry, error]
	// Format is the log's own, so that the release that wrote a log can restore any backup of it.
	Format uint64
}

// An Entry is a record and the messages that it gave rise to, by channel and then in order.
type Entry struct {
	eventlog.Link
	Outbox []eventlog.OutboxEntry
}

// A Summary describes a copy that has been read to its end.
type Summary struct {
	Log     eventlog.ID   `json:"log"`
	Records events.Seq    `json:"records"`
	Notices uint64        `json:"notices"`
	Hash    eventlog.Hash `json:"hash"`
}

// each reads the copy to its end.
func (c Copy) each(ctx context.Context, take func(Entry) error) (Summary, error) {
	summary := Summary{Log: c.Log, Records: c.Head.Seq, Hash: c.Head.Hash}
	for entry, err := range c.Entries {
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return Summary{}, err
		}
		if err := take(entry); err != nil {
			return Summary{}, err
		}
		for range entry.notices() {
			summary.Notices++
		}
	}
	return summary, nil
}

func (e Entry) notices() iter.Seq[eventlog.OutboxEntry] {
	return func(yield func(eventlog.OutboxEntry) bool) {
		for _, outgoing := range e.Outbox {
			if outgoing.Channel != eventlog.Rejections && !yield(outgoing) {
				return
			}
		}
	}
}

// Checked returns the copy with a further check on each entry.
func (c Copy) Checked(check func(Entry) error) Copy {
	entries := c.Entries
	c.Entries = func(yield func(Entry, error) bool) {
		for entry, err := range entries {
			if err == nil {
				err = check(entry)
			}
			if !yield(entry, err) || err != nil {
				return
			}
		}
	}
	return c
}

// inOrder checks that no message is missing from the outbox, or in it twice.
func inOrder() func(Entry) error {
	ends := map[eventlog.Channel]uint64{}
	return func(entry Entry) error {
		before := ends[eventlog.Rejections]
		for _, outgoing := range entry.Outbox {
			ends[outgoing.Channel]++
			if outgoing.Sequence != ends[outgoing.Channel] {
				return fmt.Errorf("message %d of %s is missing: record %d goes on with message %d", ends[outgoing.Channel], outgoing.Channel, entry.Seq, outgoing.Sequence)
			}
		}
		if entry.Kind == events.RecordRejected {
			before++
		}
		if ends[eventlog.Rejections] != before {
			return fmt.Errorf("record %d does not agree with the rejections that were published", entry.Seq)
		}
		return nil
	}
}

// Depth is how closely a stored log is checked while it is read.
type Depth string

const (
	// Contents checks all that a backup holds: the records, the outbox and the head.
	Contents Depth = "contents"
	// Identities also checks the keys by which duplicates are found. A restore rebuilds those.
	Identities Depth = "identities"
)

// OfLog reads a stored log. Keep the view open until the copy has been read.
func OfLog(view *eventlog.Reader, depth Depth) (Copy, error) {
	id, idErr := view.LogID()
	status, statusErr := view.Revision()
	head, err := view.Head()
	if err = cmp.Or(idErr, statusErr, err); err != nil {
		return Copy{}, eventlog.Explain(err)
	}
	c := Copy{id, head, func(yield func(Entry, error) bool) {
		if err := join(view, yield); err != nil {
			yield(Entry{}, eventlog.Explain(err))
		}
	}, eventlog.FormatOf(status)}.Checked(inOrder())
	if depth == Identities {
		c = c.Checked(func(entry Entry) error { return checkIdentity(view, entry.Record) })
	}
	return c, nil
}

// join reads the records and each channel of the outbox side by side.
func join(view *eventlog.Reader, yield func(Entry, error) bool) error {
	var channels []*cursor
	for _, channel := range eventlog.Channels() {
		next, stop := iter.Pull2(view.Outbox(channel, 0))
		defer stop()
		c := &cursor{next: next}
		c.advance()
		channels = append(channels, c)
	}
	for link, err := range view.Chain() {
		if err != nil {
			return err
		}
		entry := Entry{Link: link}
		for _, c := range channels {
			for ; c.more && c.err == nil && c.Record == link.Seq; c.advance() {
				entry.Outbox = append(entry.Outbox, c.OutboxEntry)
			}
			if c.err != nil {
				return c.err
			}
		}
		if !yield(entry, nil) {
			return nil
		}
	}
	for _, c := range channels {
		if c.more {
			return cmp.Or(c.err, fmt.Errorf("message %d of %s is out of place: it claims to come from record %d", c.Sequence, c.Channel, c.Record))
		}
	}
	return nil
}

// A cursor is the next entry of one channel.
type cursor struct {
	eventlog.OutboxEntry
	err  error
	more bool
	next func() (eventlog.OutboxEntry, error, bool)
}

func (c *cursor) advance() { c.OutboxEntry, c.err, c.more = c.next() }

func checkIdentity(view *eventlog.Reader, record *events.Record) error {
	if record.Kind != events.RecordAccepted {
		return nil
	}
	found, err := view.SeqOf(record.Event.Ref)
	if err == nil && found == record.Seq {
		return nil
	}
	fault := fmt.Errorf("record %d is not found under its source %q and id %q, so the event could count twice; a backup and a restore make the identities anew",
		record.Seq, record.Event.Source, record.Event.ID)
	if err != nil {
		return fmt.Errorf("%w (%w)", fault, eventlog.Explain(err))
	}
	return fault
}
