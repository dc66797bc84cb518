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

// mostRelated is how many records a question may gather by the index, and so hold in memory at once.
const mostRelated = 500_000

// A Source is the log as it stood at one moment, with the shortcuts that package replay looks for.
type Source struct {
	*eventlog.Reader
	set     *Cache
	closers []func() error
	live    bool
}

// Source returns the log as it stands. Close the view before the set.
func (s *Cache) Source() *Source { return &Source{Reader: s.log.NewReader(), set: s, live: true} }

// Read opens the log of a data folder that no processor has open. It changes nothing there but to remove damaged shortcuts.
func Read(folder string) (*Source, error) {
	log, err := eventlog.Open(folder, eventlog.Options{ReadOnly: true})
	if err != nil {
		return nil, err
	}
	v := &Source{Reader: log.NewReader(), set: Open(folder, log, zap.NewNop()), closers: []func() error{log.Close}}
	if found, err := v.set.load(os.O_RDONLY); err == nil {
		v.set.state, v.closers = found, append(v.closers, found.file.Close)
	}
	return v, nil
}

// Close releases the view.
func (v *Source) Close() error {
	err := v.Reader.Close()
	for _, closer := range v.closers {
		err = errors.Join(err, closer())
	}
	return err
}

// reach returns the shortcuts, the view's head, and the last of its records that the copy holds.
func (v *Source) reach() (found *state, head eventlog.Head, copied events.Seq) {
	head, err := v.Head()
	if found = v.set.current(); found == nil || err != nil {
		return nil, head, 0
	}
	copied, _ = found.copy.End()
	return found, head, min(copied, head.Seq)
}

// Bare yields the records after a place, with no more in them than the fold reads.
func (v *Source) Bare(after events.Seq) iter.Seq2[*events.Record, error] {
	return func(yield func(*events.Record, error) bool) {
		read := after
		if found, _, copied := v.reach(); copied > after {
			for record, err := range found.copy.Records(after, copied) {
				if err != nil {
					v.set.discard(found, err)
					break
				}
				read = record.Seq
				if !yield(record, nil) {
					return
				}
			}
		}
		v.Records(read)(yield)
	}
}

// Related returns in order the bare records that may bear on some securities, and the log's clock.
// It reports false if the index cannot tell.
func (v *Source) Related(ids []events.SecurityID) (records []*events.Record, clock time.Time, ok bool) {
	v.awaitCopy()
	found, head, copied := v.reach()
	if found == nil || copied < head.Seq {
		return nil, clock, false
	}
	records, ok, err := found.copy.Related(ids, head.Seq, mostRelated)
	if err != nil {
		v.set.discard(found, err)
	}
	return records, head.Recorded, ok
}

// awaitCopy gives the copy, which is written a moment after the log, time to reach the view's head.
func (v *Source) awaitCopy() {
	const patience = 2 * time.Second
	for began := time.Now(); v.live && time.Since(began) < patience; time.Sleep(time.Millisecond) {
		if found, head, copied := v.reach(); found == nil || copied == head.Seq {
			return
		}
	}
}

// Restore puts an empty book in the state of the latest snapshot that is early enough, and returns its last record, or 0.
func (v *Source) Restore(book *projections.Book, earlyEnough func(last events.Seq, clock time.Time) bool) events.Seq {
	found, head, _ := v.reach()
	if found == nil {
		return 0
	}
	for _, t := range slices.Backward(v.set.snapshotsOf(found)) {
		if t.Seq > head.Seq || !earlyEnough(t.Seq, t.Clock) {
			continue
		}
		switch err := v.set.read(t, book, !v.live); {
		case err == nil:
			return t.Seq
		case !errors.Is(err, os.ErrNotExist): // which only means that a newer one has just taken its place
			v.set.discard(found, err)
			return 0
		}
	}
	return 0
}
