package snapshot

import (
	"errors"
	"iter"
	"os"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/projections"
)

// maxRelated is how many records a query may gather by the index, and so hold in memory at once.
const maxRelated = 500_000

// A Source is the log as it stood at one moment, with the optional methods by which package replay uses the cache.
type Source struct {
	*eventlog.Reader
	cache   *Cache
	closers []func() error
	live    bool
	// book is the writer's own fold, while it is borrowed.
	book     *projections.Book
	giveBack func()
}

// Source returns the log as it stands. Close the source before the cache.
func (c *Cache) Source() *Source { return &Source{Reader: c.log.NewReader(), cache: c, live: true} }

// Read opens the log of a data folder that no processor has open. It changes nothing there but to remove a damaged cache.
func Read(folder string) (*Source, error) {
	log, err := eventlog.Open(folder, eventlog.Options{ReadOnly: true})
	if err != nil {
		return nil, err
	}
	s := &Source{Reader: log.NewReader(), cache: Open(folder, log, zap.NewNop()), closers: []func() error{log.Close}}
	if gen, err := s.cache.load(os.O_RDONLY); err == nil {
		s.cache.active, s.closers = gen, append(s.closers, gen.file.Close)
	}
	return s, nil
}

// Close releases the source.
func (s *Source) Close() error {
	if s.giveBack != nil {
		s.giveBack()
	}
	err := s.Reader.Close()
	for _, closer := range s.closers {
		err = errors.Join(err, closer())
	}
	return err
}

// indexed returns the cache's generation, the source's head, and the last of its records that the index holds.
func (s *Source) indexed() (gen *generation, head eventlog.Head, last events.Seq) {
	head, err := s.Head()
	gen = s.cache.current()
	if gen == nil || err != nil {
		return nil, head, 0
	}
	last, _ = gen.records.End()
	return gen, head, min(last, head.Seq)
}

// Bare yields the records after a place, with no more in them than the fold reads.
func (s *Source) Bare(after events.Seq) iter.Seq2[*events.Record, error] {
	return func(yield func(*events.Record, error) bool) {
		read := after
		if gen, _, last := s.indexed(); last > after {
			for record, err := range gen.records.Records(after, last) {
				if err != nil {
					s.cache.discard(gen, err)
					break
				}
				read = record.Seq
				if !yield(record, nil) {
					return
				}
			}
		}
		s.Records(read)(yield)
	}
}

// Identity returns the source and id of a record's event, if they are cached.
func (s *Source) Identity(seq events.Seq) (events.Ref, bool) { return s.cache.Identity(seq) }

// Related returns in order the bare records that may bear on some securities, and the log's clock.
// It reports false if the index cannot tell.
func (s *Source) Related(ids []events.SecurityID) (records []*events.Record, clock time.Time, ok bool) {
	records, whole, clock, ok := s.Outline(ids)
	for i, outlined := range records {
		var err error
		if records[i], err = whole(outlined); err != nil {
			return nil, clock, false
		}
	}
	return records, clock, ok
}

// Outline is Related with each long register left empty, so that they need not all be in memory at once.
// A record must go through whole before it is folded.
func (s *Source) Outline(ids []events.SecurityID) (outline []*events.Record, whole func(*events.Record) (*events.Record, error), clock time.Time, ok bool) {
	s.awaitIndex()
	gen, head, last := s.indexed()
	if gen == nil || last < head.Seq {
		return nil, nil, clock, false
	}
	related, ok, err := gen.records.Related(ids, head.Seq, maxRelated)
	if err != nil {
		s.cache.discard(gen, err)
	}
	if !ok {
		return nil, nil, head.Recorded, false
	}
	whole = func(outlined *events.Record) (*events.Record, error) {
		record, err := related.Whole(outlined)
		if err != nil {
			s.cache.discard(gen, err)
			return s.Record(outlined.Seq)
		}
		return record, nil
	}
	return related.Outline, whole, head.Recorded, true
}

// awaitIndex gives the record index, which is written a moment after the log, time to reach the source's head.
func (s *Source) awaitIndex() {
	const timeout = 2 * time.Second
	for began := time.Now(); s.live && time.Since(began) < timeout; time.Sleep(time.Millisecond) {
		if gen, head, last := s.indexed(); gen == nil || last == head.Seq {
			return
		}
	}
}

// Restore puts an empty book in the state of the latest snapshot that is early enough, and returns its last record, or 0.
func (s *Source) Restore(book *projections.Book, earlyEnough func(last events.Seq, clock time.Time) bool) events.Seq {
	gen, head, _ := s.indexed()
	if gen == nil {
		return 0
	}
	for _, t := range slices.Backward(s.cache.snapshotsOf(gen)) {
		if t.Seq > head.Seq || !earlyEnough(t.Seq, t.Clock) {
			continue
		}
		switch err := s.cache.read(t, book); {
		case err == nil:
			return t.Seq
		case !errors.Is(err, os.ErrNotExist): // which only means that a newer one has just taken its place
			s.cache.discard(gen, err)
			return 0
		}
	}
	return 0
}
