package processor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

// A Loader puts history into the log of a stopped folder, under the events clock and without NATS.
// The notices wait in the outbox, and the next start publishes them.
type Loader struct {
	Folder   string
	Settings *events.Settings
	Logger   *zap.Logger // default: none
	// Now is the real time, and Until the time to which the log's clock runs on after the last event.
	Now, Until time.Time
	// Report is called with each offer's outcome.
	Report func(ingest.Place, feed.Outcome)
	// Alerts, if set, is called at the end with the number of alerts that the log's events have raised.
	Alerts func(int)
}

// Load admits the offers, and returns the log's clock. What it committed before an error stays, and loading again adds only the rest.
func (l Loader) Load(ctx context.Context, offers iter.Seq[ingest.PlacedOffer]) (clock time.Time, err error) {
	logger := cmp.Or(l.Logger, zap.NewNop())
	log, err := eventlog.Open(l.Folder, eventlog.Options{Logger: l.Logger})
	if errors.Is(err, eventlog.ErrLocked) {
		return clock, fmt.Errorf("%w; stop the processor first, or name another folder with --data", err)
	}
	if err != nil {
		return clock, err
	}
	defer func() { err = errors.Join(err, log.Close()) }()
	cache := snapshot.Open(l.Folder, log, logger)
	defer func() { err = errors.Join(err, cache.Close()) }()
	core, err := NewCore(ctx, log, cache, ingest.EventsClock, logger)
	if err != nil {
		return clock, err
	}
	defer core.Close()
	leaps := newLeapBackups(Config{Folder: l.Folder, Clock: ingest.EventsClock, Logger: logger}, core.book.Clock())
	core.onCommit = func(_ eventlog.Head, commit Committed) { leaps.check(ctx, core, commit.Records) }

	// The subscribers of a log that has been live are owed their notice of whatever has fallen due since it stopped.
	if !core.book.Returned().IsZero() {
		if _, err := core.Resume(l.Now); err != nil {
			return clock, err
		}
	}
	if _, err := core.Configure(l.Settings); err != nil {
		return clock, err
	}
	if err := l.admit(ctx, core, offers); err != nil {
		return clock, err
	}
	if _, err = core.Tick(l.Until); err == nil && l.Alerts != nil {
		l.Alerts(core.countAlerts())
	}
	return core.book.Clock(), err
}

func (l Loader) admit(ctx context.Context, core *Core, offers iter.Seq[ingest.PlacedOffer]) error {
	size := 0
	for offer := range offers {
		outcome, err := core.admit(offer.Offer, l.Now)
		if err != nil {
			return err
		}
		l.Report(offer.Place, outcome)
		size += len(offer.Raw)
		if size < commitSize/2 {
			continue
		}
		size = 0
		if _, err := core.commit(nil); err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
	}
	_, err := core.commit(nil)
	return err
}
