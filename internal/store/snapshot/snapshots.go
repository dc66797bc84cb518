package snapshot

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/atomicfile"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/projections"
)

const mostSnapshots = 24

// A snapshot is the fold up to a record.
type snapshot struct {
	Seq   events.Seq
	Hash  eventlog.Hash
	Clock time.Time
}

// The hash is in the name so that a file of another log is never taken for it.
func (s *Cache) pathOf(t snapshot) string {
	return filepath.Join(s.dir, fmt.Sprintf("snapshot-%012d-%x", t.Seq, t.Hash[:8]))
}

// spacing doubles as the log grows, which bounds the disk that snapshots take.
func (s *Cache) spacing(last events.Seq) events.Seq {
	spacing := s.Spacing
	for last/spacing > mostSnapshots {
		spacing *= 2
	}
	return spacing
}

// spaced returns those of the snapshots that are far enough apart to stay.
func (s *Cache) spaced(snapshots []snapshot) (stay []snapshot) {
	var last events.Seq
	for _, t := range snapshots {
		if t.Seq-last >= s.spacing(snapshots[len(snapshots)-1].Seq) {
			stay, last = append(stay, t), t.Seq
		}
	}
	return stay
}

func (s *Cache) lastToStay(snapshots []snapshot) events.Seq {
	if stay := s.spaced(snapshots); len(stay) > 0 {
		return stay[len(stay)-1].Seq
	}
	return 0
}

// take writes a snapshot. It counts once the copy has caught up and the index names it.
func (s *Cache) take(book *projections.Book, of *state) {
	hash, err := s.log.Hash(s.last)
	taken := snapshot{s.last, hash, book.Clock()}
	if err == nil {
		err = atomicfile.Replace(s.pathOf(taken), func(file *os.File) error { return book.WriteSnapshot(file) })
	}
	if err != nil {
		s.logger.Warn("a snapshot could not be taken; the next start will be slower", zap.Error(err))
		return
	}
	s.jobs <- func() error {
		snapshots := s.spaced(append(slices.Clone(s.snapshotsOf(of)), taken))
		if len(snapshots) == 0 || snapshots[len(snapshots)-1].Seq != taken.Seq {
			snapshots = append(snapshots, taken)
		}
		s.mu.Lock()
		old := of.snapshots
		of.snapshots = snapshots
		s.mu.Unlock()
		err := s.writeIndex(of.copy, snapshots)
		for _, t := range old {
			if !slices.ContainsFunc(snapshots, func(kept snapshot) bool { return kept.Seq == t.Seq }) {
				_ = os.Remove(s.pathOf(t)) // or else the next start does
			}
		}
		return err
	}
}

// collecting is held while the garbage collector is off.
var collecting sync.Mutex

// read puts an empty book in a snapshot's state. The process has nothing else to do if it is alone.
func (s *Cache) read(t snapshot, book *projections.Book, alone bool) error {
	// All that is read stays, so collecting garbage meanwhile finds none and doubles the time.
	if alone && collecting.TryLock() {
		defer collecting.Unlock()
		defer debug.SetGCPercent(debug.SetGCPercent(-1))
	}
	file, err := os.Open(s.pathOf(t))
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
