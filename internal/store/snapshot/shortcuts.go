// Package snapshot keeps the disposable parts of a data folder: a compact copy of the log with its index, and
// snapshots of the fold. They only make answers quicker. On any doubt they are passed over, and the next start builds them anew.
package snapshot

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/store/recordindex"
	"github.com/floatbook/floatbook/projections"
)

const (
	defaultSpacing = 500_000
	commitsAhead   = 4 // that wait to be copied
)

// A Cache is the shortcuts of a log. Its methods but View and Identity are for the log's one writer.
type Cache struct {
	// Spacing is the least number of records between two snapshots that are kept.
	Spacing events.Seq

	dir    string // empty if none are kept
	log    *eventlog.Log
	logger *zap.Logger

	last, kept events.Seq // the last record heard of, and that of the last snapshot that will stay
	jobs       chan func() error
	working    sync.WaitGroup

	mu    sync.Mutex
	state *state // nil while there are none to use
}

// A state is one generation of shortcuts.
type state struct {
	file      *os.File
	copy      *recordindex.Copy
	snapshots []snapshot // in order
}

// Open returns the shortcuts in a data folder, which [Set.Fold] then reads or builds. With no folder it keeps none.
func Open(folder string, log *eventlog.Log, logger *zap.Logger) *Cache {
	s := &Cache{Spacing: defaultSpacing, log: log, logger: logger}
	if folder != "" {
		s.dir = filepath.Join(folder, "shortcuts")
	}
	return s
}

// Fold returns the fold of the whole log, and brings the shortcuts level with it.
func (s *Cache) Fold(ctx context.Context) (*projections.Book, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	book := projections.New()
	if s.dir != "" {
		s.start(book)
	}
	const atOnce = 4096
	var records []*events.Record
	for record, err := range s.log.Records(s.last) {
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		book.Apply(record)
		if records = append(records, record); len(records) == atOnce {
			s.Committed(book, records)
			records = nil
		}
	}
	s.Committed(book, records)
	return book, nil
}

// start puts an empty book in the state of the last snapshot, or else begins the shortcuts anew.
func (s *Cache) start(book *projections.Book) {
	s.drain()
	s.last, s.kept = 0, 0
	found, err := s.load(os.O_RDWR)
	if err == nil {
		latest := found.snapshots[len(found.snapshots)-1]
		if err = s.read(latest, book, true); err == nil {
			s.last, s.kept = latest.Seq, s.lastToStay(found.snapshots)
		} else {
			_ = found.file.Close() // nothing was written
		}
	}
	if err != nil {
		if head, _ := s.log.Head(); head.Seq > s.Spacing {
			s.logger.Info("folding the whole log, and building its snapshots and index", zap.String("because", err.Error()))
		}
		if found, err = s.create(); err != nil {
			s.logger.Warn("going on without snapshots or an index; answers will be slower", zap.Error(err))
			return
		}
	}
	s.mu.Lock()
	s.state = found
	s.mu.Unlock()
	jobs := make(chan func() error, commitsAhead)
	s.jobs = jobs
	s.working.Go(func() { s.work(jobs, found) })
}

// work does the writing that need not hold up the feed.
func (s *Cache) work(jobs <-chan func() error, of *state) {
	for job := range jobs {
		if s.current() != of {
			continue
		}
		if err := job(); err != nil {
			s.discard(of, err)
		}
	}
	// A view that still reads it gets an error, and goes on from the log itself.
	s.retire(of)
	_ = of.file.Close()
}

func (s *Cache) current() *state {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state
}

// retire stops the use of a generation, and reports whether it was in use.
func (s *Cache) retire(old *state) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.state != old {
		return false
	}
	s.state = nil
	return true
}

// discard gives up shortcuts that have failed, so that the next start builds them anew.
func (s *Cache) discard(failed *state, fault error) {
	if s.retire(failed) {
		_ = os.RemoveAll(s.dir) // what is left fails its checks at the next start
		s.logger.Warn("the snapshots and index have failed; answers are the same but slower until a restart builds them anew", zap.Error(fault))
	}
}

// Committed hears of the records just appended. The book must be the fold of exactly the log.
func (s *Cache) Committed(book *projections.Book, records []*events.Record) {
	now := s.current()
	if now == nil || len(records) == 0 {
		return
	}
	s.last = records[len(records)-1].Seq
	s.jobs <- func() error { return now.copy.Append(records) }
	if s.last-s.kept >= s.spacing(s.last) {
		s.kept = s.last
		s.take(book, now)
	}
}

// Identity returns the source and id of a record's event, if they are at hand. Any goroutine may ask.
func (s *Cache) Identity(seq events.Seq) (events.Ref, bool) {
	if now := s.current(); now != nil {
		return now.copy.Identity(seq)
	}
	return events.Ref{}, false
}

// Stopping takes a snapshot for the next start. The book must be the fold of exactly the log.
func (s *Cache) Stopping(book *projections.Book) {
	if now := s.current(); now != nil && s.last > 0 && !slices.ContainsFunc(s.snapshotsOf(now), func(t snapshot) bool { return t.Seq == s.last }) {
		s.take(book, now)
	}
}

func (s *Cache) snapshotsOf(of *state) []snapshot {
	s.mu.Lock()
	defer s.mu.Unlock()
	return of.snapshots
}

func (s *Cache) drain() {
	if s.jobs != nil {
		close(s.jobs)
		s.jobs = nil
	}
	s.working.Wait()
}

// Close waits for what is being written. Close the set before its log.
func (s *Cache) Close() error {
	s.drain()
	return nil
}
