package snapshot

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/atomicfile"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/projections"
)

const maxSnapshots = 24

// A snapshot is the fold up to a record.
type snapshot struct {
	Seq   events.Seq
	Hash  eventlog.Hash
	Clock time.Time
}

// The hash is in the name so that a file of another log is never taken for it.
func (c *Cache) pathOf(t snapshot) string {
	return filepath.Join(c.dir, fmt.Sprintf("snapshot-%012d-%x", t.Seq, t.Hash[:8]))
}

// spacing doubles as the log grows, which bounds the disk that snapshots take.
func (c *Cache) spacing(last events.Seq) events.Seq {
	spacing := c.Spacing
	for last/spacing > maxSnapshots {
		spacing *= 2
	}
	return spacing
}

// spaced returns those of the snapshots that are far enough apart to stay.
func (c *Cache) spaced(snapshots []snapshot) (stay []snapshot) {
	var last events.Seq
	for _, t := range snapshots {
		if t.Seq-last >= c.spacing(snapshots[len(snapshots)-1].Seq) {
			stay, last = append(stay, t), t.Seq
		}
	}
	return stay
}

func (c *Cache) lastToStay(snapshots []snapshot) events.Seq {
	if stay := c.spaced(snapshots); len(stay) > 0 {
		return stay[len(stay)-1].Seq
	}
	return 0
}

// take writes a snapshot. It is used only once the record index has caught up and the manifest lists it.
func (c *Cache) take(book *projections.Book, gen *generation) {
	hash, err := c.log.Hash(c.last)
	taken := snapshot{c.last, hash, book.Clock()}
	if err == nil {
		err = atomicfile.Replace(c.pathOf(taken), func(file *os.File) error { return book.WriteSnapshot(file) })
	}
	if err != nil {
		c.logger.Warn("a snapshot could not be taken; the next start will be slower", zap.Error(err))
		return
	}
	c.jobs <- func() error {
		snapshots := c.spaced(append(slices.Clone(c.snapshotsOf(gen)), taken))
		if len(snapshots) == 0 || snapshots[len(snapshots)-1].Seq != taken.Seq {
			snapshots = append(snapshots, taken)
		}
		c.mu.Lock()
		old := gen.snapshots
		gen.snapshots = snapshots
		c.mu.Unlock()
		err := c.writeManifest(gen, snapshots)
		for _, t := range old {
			if !slices.ContainsFunc(snapshots, func(kept snapshot) bool { return kept.Seq == t.Seq }) {
				_ = os.Remove(c.pathOf(t)) // or else the next start does
			}
		}
		return err
	}
}

// read puts an empty book in a snapshot's state.
func (c *Cache) read(t snapshot, book *projections.Book) error {
	file, err := os.Open(c.pathOf(t))
	if err != nil {
		return err
	}
	info, err := file.Stat()
	if err == nil {
		err = book.ReadSnapshot(io.NewSectionReader(file, 0, info.Size()))
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return fmt.Errorf("snapshot of record %d: %w", t.Seq, err)
	}
	return nil
}
