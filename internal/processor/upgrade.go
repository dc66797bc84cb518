package processor

import (
	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// outdated reports whether the log's latest records are under an earlier revision of the rules.
// The fold's own notices are then of no use, because subscribers were told what that revision gave.
func (c *Core) outdated() bool { return batchStore{c}.Last() > 0 && c.revision.Outdated() }

// upgrade logs that this release's rules take over, and announces where they differ from what is in the outbox.
// It is one commit, so a crash leaves the log wholly under one revision or the other.
func (c *Core) upgrade() error {
	var ledger revision.Ledger
	for _, topic := range events.Topics() {
		for notice, err := range c.log.Notices(topic, func(events.SecurityID) bool { return true }) {
			if err != nil {
				return err
			}
			ledger.Add(notice.Notice)
		}
	}
	from := c.revision.Number
	for _, record := range c.book.Takeover(&ledger) {
		if err := c.fold(record); err != nil {
			return err
		}
	}
	notices := len(c.batch.Outbox)
	if _, err := c.commit(nil); err != nil {
		return err
	}
	c.logger.Info("a new revision of the rules has taken over; the differences are announced as rules-corrected",
		zap.Int("from", from), zap.Int("to", revision.Current), zap.Uint64("record", uint64(c.revision.Since)), zap.Int("notices", notices))
	return nil
}

// noteRevision follows the revision in force, given each record that is not an event.
func (c *Core) noteRevision(record *events.Record) error {
	c.revision = c.revision.After(record)
	if c.revision.Number > revision.Current {
		return revision.TooNew(c.revision.Number)
	}
	if record.Revision != nil {
		for _, topic := range events.Topics() {
			c.ends[eventlog.Channel(topic)] = record.Revision.Sequences[topic]
		}
	}
	return nil
}

// configure logs this release's revision and settings. A live log's return comes first, so that a correction's T+2 runs from today.
func (l *loop) configure() error {
	if l.core.outdated() && l.config.Clock == ingest.WallClock && !l.core.holdsOnlyHistory() {
		now, err := l.clockGuard.now()
		if err != nil {
			return err
		}
		if _, err := l.core.Resume(now); err != nil {
			return fatalUnlessVetoed(err)
		}
	}
	_, err := l.core.Configure(l.config.Settings)
	return fatalUnlessVetoed(err)
}
