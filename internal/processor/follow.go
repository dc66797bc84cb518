package processor

import (
	"context"
	"fmt"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor/replica"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

const adviceStartAfresh = "start this processor on an empty folder, or on a backup of the active one's"

// entry returns the batch as the other processors get it.
func (c *Core) entry() (*replica.Entry, error) {
	hash, err := c.hashWith(c.batch.records)
	return &replica.Entry{
		Commit: eventlog.Commit{Records: c.batch.records, Position: c.position},
		After:  c.head.Seq, Hash: hash, Outbox: replica.Digest(c.batch.Outbox), Receipts: c.batch.Receipts,
	}, err
}

func (c *Core) hashWith(records []*events.Record) (hash eventlog.Hash, err error) {
	hash = c.head.Hash
	for _, record := range records {
		if hash, err = hash.Next(record); err != nil {
			break
		}
	}
	return hash, err
}

// follow commits what the log lacks of another processor's entry, if that comes to the same hash and the same notices.
// The notices of an earlier revision of the rules come from the streams.
func (c *Core) follow(ctx context.Context, entry *replica.Entry, streams *broker.Publisher) error {
	if entry.After > c.head.Seq {
		return fmt.Errorf("the log ends at record %d, and %s now begins after record %d; restore a backup that reaches that far",
			c.head.Seq, broker.LogStream, entry.After)
	}
	records := entry.Commit.Records[min(c.head.Seq, entry.Through())-entry.After:]
	if err := c.checkHash(entry, records); err != nil || entry.Through() < c.head.Seq {
		return err
	}
	for _, record := range records {
		if record.Revision != nil {
			if err := (heir{c, streams}).finish(ctx, record.Revision); err != nil {
				return err
			}
		}
		if err := c.fold(record); err != nil {
			return err
		}
	}
	if err := c.matchNotices(ctx, entry, streams); err != nil {
		return err
	}
	if entry.Commit.Position.Stream != "" {
		c.position = entry.Commit.Position
	}
	for key, receipt := range entry.Receipts {
		c.batch.Receipts[key] = receipt
		c.receipts.note(key, receipt)
	}
	return c.store(time.Now())
}

// matchNotices sees that the batch has the notices that an entry gave. Its digest says nothing of a part of it.
func (c *Core) matchNotices(ctx context.Context, entry *replica.Entry, streams *broker.Publisher) (err error) {
	switch whole := len(c.batch.records) == len(entry.Commit.Records); {
	case c.outdated() && whole:
		err = heir{c, streams}.await(ctx, entry)
	case c.outdated():
		_, err = heir{c, streams}.inherit(ctx)
	case whole && replica.Digest(c.batch.Outbox) != entry.Outbox:
		err = fmt.Errorf("records %d to %d give other notices here than the active processor published; run the same release as it does, or start from a later backup of its log",
			entry.After+1, entry.Through())
	}
	return err
}

func (c *Core) checkHash(entry *replica.Entry, records []*events.Record) error {
	hash, err := c.hashWith(records)
	if entry.Through() == 0 {
		hash = eventlog.Hash{}
	} else if entry.Through() < c.head.Seq {
		hash, err = c.log.Hash(entry.Through())
	}
	if err == nil && hash != entry.Hash {
		return fmt.Errorf("this log has parted from the cluster's: record %d has hash %s there and %s here; %s", entry.Through(), entry.Hash, hash, adviceStartAfresh)
	}
	return err
}
