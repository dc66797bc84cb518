package processor

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/store/backup"
)

// leapBackups keeps the log as it was before each leap of its clock. The clock cannot be wound back,
// so after one wrong year, or a back-test that is started under the wall clock, a backup is the only way back.
type leapBackups struct {
	folder string
	wall   bool
	logger *zap.Logger
	clock  time.Time // the log's, at the last commit
}

func newLeapBackups(config Config, clock time.Time) *leapBackups {
	return &leapBackups{config.Folder, config.Clock == ingest.WallClock, cmp.Or(config.Logger, zap.NewNop()), clock}
}

// check looks for leaps among the records of a commit, before its notices are published.
func (l *leapBackups) check(ctx context.Context, core *Core, records []*events.Record) {
	longest := 366 * day
	if l.wall && core.holdsOnlyHistory() {
		longest = day
	}
	for _, record := range records {
		if !l.clock.IsZero() && record.Recorded.Sub(l.clock) > longest {
			l.keep(ctx, core, record)
		}
		l.clock = later(l.clock, record.Recorded)
	}
}

func (l *leapBackups) keep(ctx context.Context, core *Core, leap *events.Record) {
	what := fmt.Sprintf("record %d moves the log's clock from %s to %s, and the clock cannot be wound back",
		leap.Seq, l.clock.Format(time.DateOnly), leap.Recorded.Format(time.DateOnly))
	if e := leap.Event; e != nil && !l.wall {
		what += fmt.Sprintf(" (source %.100q, id %.100q)", e.Source, e.ID)
	}
	path := filepath.Join(l.folder, "backups", fmt.Sprintf("before-record-%d.jsonl.gz", leap.Seq))
	if err := saveThrough(ctx, core, leap.Seq-1, path); err != nil {
		l.logger.Error(what+"; the backup from before it could not be kept", zap.Error(err))
		return
	}
	l.logger.Warn(fmt.Sprintf("%s. If that is a mistake, go back with: floatbook restore %s --data NEW_FOLDER", what, path))
}

// saveThrough backs up the log as far as a record. The backup keeps the log's present place in the
// stream of events, so that the event behind a leap is not read again after a restore.
func saveThrough(ctx context.Context, core *Core, last events.Seq, path string) error {
	reader := core.log.NewReader()
	defer reader.Close() //nolint:errcheck // it was only read
	whole, err := backup.OfLog(reader, backup.Contents)
	if err != nil {
		return err
	}
	record, err := reader.Record(last)
	if err != nil {
		return err
	}
	part := whole
	part.Head.Seq, part.Head.Recorded = last, record.Recorded
	if part.Head.Hash, err = reader.Hash(last); err != nil {
		return err
	}
	part.Entries = func(yield func(backup.Entry, error) bool) {
		for entry, err := range whole.Entries {
			if !yield(entry, err) || err != nil || entry.Seq == last {
				return
			}
		}
	}
	_, _, err = backup.Save(ctx, path, part, true)
	return err
}
