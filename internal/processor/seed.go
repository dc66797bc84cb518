package processor

import (
	"iter"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor/replica"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// unreplicated yields a log's records after the given one as entries. There is always one, and the last has the log's position.
func unreplicated(log *eventlog.Log, head eventlog.Head, after events.Seq) iter.Seq2[*replica.Entry, error] {
	return func(yield func(*replica.Entry, error) bool) {
		if after == head.Seq {
			yield(&replica.Entry{Commit: eventlog.Commit{Position: head.Position}, After: after, Hash: head.Hash, Outbox: replica.Digest(nil)}, nil)
			return
		}
		s := seeder{log, head, Ends{}}
		entry, size := &replica.Entry{After: after}, 0
		for record, err := range log.Records(after) {
			if err != nil {
				yield(nil, err)
				return
			}
			const overhead = 512 // of a record in memory
			entry.Commit.Records = append(entry.Commit.Records, record)
			size += len(record.Raw) + overhead
			if size < commitSize && record.Seq < head.Seq {
				continue
			}
			if err := s.complete(entry); !yield(entry, err) || err != nil {
				return
			}
			entry, size = &replica.Entry{After: record.Seq}, 0
		}
	}
}

// A seeder makes entries of records that were committed without any.
type seeder struct {
	log  *eventlog.Log
	head eventlog.Head
	read Ends // how far it has got in the outbox
}

func (s seeder) complete(entry *replica.Entry) (err error) {
	var outbox []eventlog.OutboxEntry
	for _, channel := range eventlog.Channels() {
		for posted, err := range s.log.Outbox(channel, s.read[channel]) {
			if err != nil {
				return err
			}
			if posted.Record > entry.Through() {
				break
			}
			s.read[channel] = posted.Sequence
			if posted.Record > entry.After {
				outbox = append(outbox, posted)
			}
		}
	}
	entry.Outbox = replica.Digest(outbox)
	if entry.Hash, err = s.log.Hash(entry.Through()); err != nil || entry.Through() < s.head.Seq {
		return err
	}
	entry.Commit.Position = s.head.Position
	entry.Receipts, err = s.log.Receipts()
	return err
}
