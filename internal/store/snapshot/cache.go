// Package snapshot keeps the cache of a data folder: snapshots of the fold, a record index, and the rankings of regions.
//
// The processor owns a [Cache]. [Cache.Fold] starts from the latest snapshot, and [Cache.Committed]
// adds each commit to the record index and takes a snapshot from time to time. Queries read a
// [Source], which is the log at one moment together with whatever is cached for it.
//
// The cache only makes answers quicker. If it is missing or damaged, or belongs to another log or
// another build of the program, the log is read instead and the next start rebuilds the cache.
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
	"github.com/floatbook/floatbook/internal/calc/ranks"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/store/recordindex"
	"github.com/floatbook/floatbook/projections"
)

const (
	defaultSpacing = 500_000
	commitsAhead   = 4 // how many commits may wait to be indexed
)

// A Cache is the snapshots and record index of a log. Only the log's writer may call methods other than Source and Identity.
type Cache struct {
	// Spacing is the least number of records between two snapshots that are kept.
	Spacing events.Seq
	// OnFold, if set, is called with each record before [Cache.Fold] applies it.
	OnFold func(*events.Record)
	// Lend, if set, lets a query read the writer's own fold. See [Source.CatchUp].
	Lend Lender

	dir    string // empty if nothing is cached
	log    *eventlog.Log
	logger *zap.Logger

	last, kept events.Seq      // the last record committed, and that of the last snapshot that will stay
	ranked     []ranks.Ranking // since the last commit
	jobs       chan func() error
	working    sync.WaitGroup

	mu     sync.Mutex
	active *generation // nil while there is no usable cache
}

// A generation is the cache from when it is loaded or created until it fails or is closed.
type generation struct {
	file      *os.File
	records   *recordindex.Index
	snapshots []snapshot // in order
	rankings  rankings
}

// Open returns the cache of a data folder, which [Cache.Fold] then reads or builds. With no folder it caches nothing.
func Open(folder string, log *eventlog.Log, logger *zap.Logger) *Cache {
	c := &Cache{Spacing: defaultSpacing, log: log, logger: logger}
	if folder != "" {
		c.dir = filepath.Join(folder, "shortcuts")
	}
	return c
}

// Fold returns the fold of the whole log, and brings the cache up to date.
func (c *Cache) Fold(ctx context.Context) (*projections.Book, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	book := projections.New()
	if c.dir != "" {
		c.start(book)
	}
	const atOnce = 4096
	var records []*events.Record
	for record, err := range c.log.Records(c.last) {
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		if c.OnFold != nil {
			c.OnFold(record)
		}
		book.Apply(record)
		records = append(records, record)
		if len(records) == atOnce {
			c.Committed(book, records)
			records = nil
		}
	}
	c.Committed(book, records)
	return book, nil
}

// start puts an empty book in the state of the last snapshot, or else creates an empty cache.
func (c *Cache) start(book *projections.Book) {
	c.drain()
	c.last, c.kept, c.ranked = 0, 0, nil
	gen, err := c.load(os.O_RDWR)
	if err == nil {
		latest := gen.snapshots[len(gen.snapshots)-1]
		if err = c.read(latest, book); err == nil {
			c.last, c.kept = latest.Seq, c.lastToStay(gen.snapshots)
		} else {
			_ = gen.file.Close() // nothing was written
		}
	}
	if err != nil {
		if head, _ := c.log.Head(); head.Seq > c.Spacing {
			c.logger.Info("folding the whole log, and building its snapshots and index", zap.String("because", err.Error()))
		}
		if gen, err = c.create(); err != nil {
			c.logger.Warn("going on without snapshots or an index; answers will be slower", zap.Error(err))
			return
		}
	}
	c.mu.Lock()
	c.active = gen
	c.mu.Unlock()
	book.OnRanked(func(r ranks.Ranking) { c.ranked = append(c.ranked, r) })
	jobs := make(chan func() error, commitsAhead)
	c.jobs = jobs
	c.working.Go(func() { c.work(jobs, gen) })
}

// work does the writing that need not hold up the feed.
func (c *Cache) work(jobs <-chan func() error, gen *generation) {
	for job := range jobs {
		if c.current() != gen {
			continue
		}
		if err := job(); err != nil {
			c.discard(gen, err)
		}
	}
	// A Source that still reads it gets an error, and goes on from the log itself.
	c.retire(gen)
	_ = gen.file.Close()
}

func (c *Cache) current() *generation {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.active
}

// retire stops the use of a generation, and reports whether it was in use.
func (c *Cache) retire(old *generation) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.active != old {
		return false
	}
	c.active = nil
	return true
}

// discard deletes a cache that has failed, so that the next start rebuilds it.
func (c *Cache) discard(failed *generation, fault error) {
	if c.retire(failed) {
		_ = os.RemoveAll(c.dir) // what is left fails its checks at the next start
		c.logger.Warn("the snapshots and index have failed; answers are the same but slower until a restart builds them anew", zap.Error(fault))
	}
}

// Committed adds the records just appended. The book must be the fold of exactly the log.
func (c *Cache) Committed(book *projections.Book, records []*events.Record) {
	gen, ranked := c.current(), c.ranked
	c.ranked = nil
	if gen == nil || len(records) == 0 {
		return
	}
	c.last = records[len(records)-1].Seq
	c.jobs <- func() error {
		c.keepMade(gen, ranked, records) // first, for a reader takes them to be complete as far as the index goes
		return gen.records.Append(records)
	}
	if c.last-c.kept >= c.spacing(c.last) {
		c.kept = c.last
		c.take(book, gen)
	}
}

// Identity returns the source and id of a record's event, if they are cached. Any goroutine may ask.
func (c *Cache) Identity(seq events.Seq) (events.Ref, bool) {
	if gen := c.current(); gen != nil {
		return gen.records.Identity(seq)
	}
	return events.Ref{}, false
}

// Stopping takes a snapshot for the next start. The book must be the fold of exactly the log, and is of no use afterwards.
func (c *Cache) Stopping(book *projections.Book) {
	gen := c.current()
	if gen == nil || c.last == 0 {
		return
	}
	if !slices.ContainsFunc(c.snapshotsOf(gen), func(t snapshot) bool { return t.Seq == c.last }) {
		c.take(book, gen)
	}
	c.foresee(book, gen)
}

func (c *Cache) snapshotsOf(gen *generation) []snapshot {
	c.mu.Lock()
	defer c.mu.Unlock()
	return gen.snapshots
}

func (c *Cache) drain() {
	if c.jobs != nil {
		close(c.jobs)
		c.jobs = nil
	}
	c.working.Wait()
}

// Close waits for what is being written. Close the cache before its log.
func (c *Cache) Close() error {
	c.drain()
	return nil
}
