package processor

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor/replica"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/internal/transport/feed"
	"github.com/floatbook/floatbook/projections"
)

// A Core is the one writer of a log. After any error its fold may be ahead of
// the log, so it must be dropped, and another made from what the log holds.
type Core struct {
	log    *eventlog.Log
	book   *projections.Book
	gate   ingest.Gate
	logger *zap.Logger
	cache  *snapshot.Cache

	// onFold, if set, is called with each new record before it is folded.
	onFold func(*events.Record)
	// preCommit, if set, is given what a commit would publish, and may stop it.
	preCommit func([]eventlog.OutboxEntry) error
	// replicate, if set, is given each commit before the log is, and may stop it.
	replicate func(*replica.Entry) error
	// onCommit, if set, is called with each commit once it is on disk.
	onCommit func(eventlog.Head, Committed)

	head     eventlog.Head // as it is on disk
	position eventlog.Position
	revision revision.Status
	ends     Ends
	receipts *receipts
	causes   causes
	batch    batch
	ahead    bool // the fold is ahead of the log: a step has begun, and is not committed
}

// Ends is the sequence of the last entry in each channel of the outbox.
type Ends map[eventlog.Channel]uint64

// A Step is what a commit leaves to be done: to publish the outbox up to Ends, and then to give the answers.
type Step struct {
	Ends    Ends
	Answers []Answer
}

// An Answer is a receipt, and the token of the feed that asked for it.
type Answer struct {
	Token   string
	Receipt feed.Receipt
}

// NewCore folds the log.
func NewCore(ctx context.Context, log *eventlog.Log, cache *snapshot.Cache, clock ingest.Clock, logger *zap.Logger) (*Core, error) {
	head, err := log.Head()
	if err != nil {
		return nil, err
	}
	c := &Core{log: log, cache: cache, logger: logger, head: head, position: head.Position, ends: Ends{}, batch: newBatch()}
	if c.revision, err = log.Revision(); err != nil {
		return nil, err
	}
	if c.revision.Number > revision.Current {
		return nil, revision.TooNew(c.revision.Number)
	}
	if c.book, err = c.cache.Fold(ctx); err != nil {
		return nil, err
	}
	if c.receipts, err = loadReceipts(log); err != nil {
		return nil, err
	}
	c.gate = ingest.Gate{Book: c.book, Clock: clock, Store: batchStore{c}}
	for _, channel := range eventlog.Channels() {
		if c.ends[channel], err = log.OutboxEnd(channel); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// Close leaves a snapshot for a quick restart, unless an error has put the fold ahead of the log.
func (c *Core) Close() {
	if !c.ahead {
		c.cache.Stopping(c.book)
	}
}

// Position returns the last message taken.
func (c *Core) Position() eventlog.Position { return c.position }

// Ends returns how far the outbox goes.
func (c *Core) Ends() Ends { return maps.Clone(c.ends) }

// Configure logs this release's revision of the rules, and then the settings, unless they are those in use.
func (c *Core) Configure(settings *events.Settings) (Step, error) {
	upgrading := c.outdated()
	if upgrading {
		if err := c.upgrade(); err != nil {
			return Step{}, err
		}
	}
	wanted, err := json.Marshal(settings)
	if err != nil {
		return Step{}, err
	}
	current, err := json.Marshal(c.book.Settings())
	if err != nil || (c.head.Seq > 0 && bytes.Equal(wanted, current)) {
		return Step{Ends: c.Ends()}, err
	}
	if c.head.Seq > 0 && !upgrading {
		c.logger.Info("the parameters or built-in calendars have changed; they apply from here on")
	}
	return c.note(&events.Record{Kind: events.RecordConfigured, Recorded: c.book.Clock(), Settings: settings})
}

// Resume logs the return from an outage.
func (c *Core) Resume(now time.Time) (Step, error) {
	return c.note(&events.Record{Kind: events.RecordResumed, Recorded: c.book.Clock(), Returned: now.UTC()})
}

// Tick logs that time has passed. Every message received before then must have been taken.
func (c *Core) Tick(now time.Time) (Step, error) {
	if !now.After(c.book.Clock()) {
		return Step{Ends: c.Ends()}, nil
	}
	return c.note(&events.Record{Kind: events.RecordTick, Recorded: now.UTC()})
}

func (c *Core) note(record *events.Record) (Step, error) {
	if err := c.fold(record); err != nil {
		return Step{}, err
	}
	return c.commit(nil)
}

// Take commits the next messages of the stream, all with one sync.
func (c *Core) Take(messages []*Message) (Step, error) {
	var answers []Answer
	c.ahead = true
	for _, message := range messages {
		outcomes, err := c.takeOnce(message)
		if err != nil {
			return Step{}, err
		}
		c.position = message.Position
		if request := message.request; request.Token != "" {
			answers = append(answers, Answer{request.Token,
				feed.Receipt{Position: message.Position.Sequence, Batch: request.Batch, Total: len(outcomes), Outcomes: outcomes}})
		}
	}
	return c.commit(answers)
}

// takeOnce gives a labelled message that comes again the outcomes that it had the first time.
func (c *Core) takeOnce(message *Message) (outcomes []feed.Outcome, err error) {
	if !message.labelled() {
		return c.take(message)
	}
	if outcomes, err = c.recall(message.digest); err != nil || outcomes != nil {
		return outcomes, err
	}
	if outcomes, err = c.take(message); err != nil {
		return nil, err
	}
	return outcomes, c.remember(message.digest, outcomes)
}

func (c *Core) take(message *Message) ([]feed.Outcome, error) {
	if message.request.Token == "" { // nobody waits for the outcomes
		for _, offer := range message.offers {
			if _, err := c.admit(offer, message.Received); err != nil {
				return nil, err
			}
		}
		return nil, nil
	}
	outcomes := make([]feed.Outcome, len(message.offers))
	doubted := suspects{}
	for i, offer := range message.offers {
		var err error
		if outcomes[i], err = c.admit(offer, message.Received); err != nil {
			return nil, err
		}
		if outcomes[i].Status == feed.Accepted && c.book.MayAlert(offer.Event) {
			doubted.add(events.SecurityID(offer.Event.Subject), c.gate.Store.Last(), &outcomes[i])
		}
	}
	c.reportAlerts(doubted)
	return outcomes, nil
}

func (c *Core) admit(offer ingest.Offer, received time.Time) (feed.Outcome, error) {
	if c.gate.Clock == ingest.WallClock {
		received = later(received, c.book.Clock()) // otherwise a clock that has stepped back would reject timely events as future ones
	}
	verdict, err := c.gate.Admit(offer, received)
	if err != nil || verdict.Record == nil {
		return feed.Outcome{Status: feed.Duplicate}, err
	}
	err = c.postEffect(verdict.Effect, verdict.Record.Seq)
	if verdict.Record.Kind == events.RecordRejected {
		return feed.Refusal(verdict.Record.Rejection), err
	}
	outcome := feed.Outcome{Status: feed.Accepted, Late: verdict.Late}
	outcome.Old = c.gate.Clock == ingest.WallClock && received.Sub(offer.Event.Time) > 7*day
	if verdict.Effect.Waiting {
		outcome.Status = feed.Waiting
	}
	return outcome, err
}
