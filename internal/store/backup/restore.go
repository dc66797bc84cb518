package backup

import (
	"context"

	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// Restore makes a copy the log of a data folder that has none. After an error the folder is as it was.
func Restore(ctx context.Context, folder string, c Copy) (summary Summary, err error) {
	const commitBytes, recordOverhead = 4 << 20, 256
	err = eventlog.Build(folder, c.Log, func(log *eventlog.Log) error {
		commit, derived, size := eventlog.Commit{Position: c.Head.Position}, eventlog.Derived{}, 0
		flush := func() error {
			err := log.Append(commit, derived)
			commit.Records, derived.Outbox, size = nil, nil, 0
			return err
		}
		if summary, err = c.each(ctx, func(entry Entry) error {
			commit.Records, derived.Outbox = append(commit.Records, entry.Record), append(derived.Outbox, entry.Outbox...)
			size += len(entry.Raw) + recordOverhead*(1+len(entry.Outbox))
			if size < commitBytes {
				return nil
			}
			return flush()
		}); err != nil {
			return err
		}
		return flush()
	})
	return summary, err
}
