package simulation

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
	"github.com/floatbook/floatbook/internal/ingest/framing"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

// mostRestarts is how many processes a run loses before its faults cease.
const mostRestarts = 5

// play runs the history to its end, through faults if there is a result to compare with. Then it cuts the power, and audits what is left.
func (w *world) play(ctx context.Context) error {
	defer func() { revision.Current = thisRelease }()
	for restarts, done := 0, false; !done; restarts++ {
		p := w.newProcess()
		if w.want != nil && restarts < mostRestarts {
			// Recovery comes first and has more sites, so it would otherwise draw all the faults.
			p.injector.recoveryOdds, p.injector.servingOdds = pick(w.random, 0, 0, 4, 10), pick(w.random, 2, 4)
		}
		err := p.run(ctx, p.serve)
		ended := p.injector.end()
		w.strikes = append(w.strikes, p.injector.strikes...)
		if p.upgrading {
			w.strikes = append(w.strikes, strike{ended, upgrading, true})
		}
		if errors.Is(err, errUpgrade) {
			revision.Current, restarts = thisRelease+1, 0
		} else if done = err == nil; !done && !p.injector.excuses(err) {
			return err
		}
		if ended == powerLoss {
			w.losePower(pick(w.random, 0, 0, 50, 100))
		}
	}
	w.losePower(0)
	p := w.newProcess()
	return p.run(ctx, p.audit)
}

func (w *world) newProcess() *process {
	return &process{world: w, injector: &injector{seed: w.random.Uint64(), mount: newMount(w.disk, w.deaf), fuses: map[site]*fuse{}}}
}

// audit folds the log only after the run without faults. Any other must leave the same records and outbox, which fold in the same way.
func (p *process) audit(ctx context.Context) (err error) {
	if p.want == nil {
		if err := p.start(ctx); err != nil {
			return err
		}
	}
	view := p.log.NewReader()
	defer func() { err = errors.Join(err, view.Close()) }()
	if p.head, err = view.Head(); err != nil {
		return err
	}
	if err := errors.Join(p.checkPosition(p.head.Position), view.CheckChain(), p.auditEvents(view), p.auditOutbox(view)); err != nil || p.want == nil {
		return err
	}
	if p.head.Seq != p.want.head.Seq || p.head.Hash != p.want.head.Hash {
		return broken("the log ends at record %d with hash %s, and without faults at %d with %s", p.head.Seq, p.head.Hash, p.want.head.Seq, p.want.head.Hash)
	}
	for _, channel := range eventlog.Channels() {
		if got, want := len(p.published[channel]), len(p.want.published[channel]); got != want {
			return broken("the stream of %s has %d entries, and without faults %d", channel, got, want)
		}
	}
	return nil
}

// auditOutbox holds the outbox to what subscribers were told.
func (w *world) auditOutbox(view *eventlog.Reader) error {
	for _, channel := range eventlog.Channels() {
		var kept []eventlog.OutboxEntry
		for entry, err := range view.Outbox(channel, 0) {
			if err != nil {
				return err
			}
			kept = append(kept, entry)
		}
		if !reflect.DeepEqual(kept, w.published[channel]) {
			return broken("the outbox's %d entries of %s are not the %d that were published", len(kept), channel, len(w.published[channel]))
		}
	}
	return nil
}

// auditEvents holds the log to what the feeds were told, with no help from another run.
func (w *world) auditEvents(view *eventlog.Reader) error {
	logged := map[events.Ref]int{}
	for record, err := range view.Records(0) {
		if err != nil {
			return err
		}
		if record.Kind == events.RecordAccepted {
			logged[record.Event.Ref]++
			if logged[record.Event.Ref] > 1 {
				return broken("event %v is in the log twice", record.Event.Ref)
			}
		}
	}
	for i, m := range w.messages {
		if m.request.Batch != "" && w.outcomes[m] == nil {
			return broken("labelled message %d of the history has had no receipt", i+1)
		}
		lines, _ := framing.Split(m.body)
		for j, outcome := range w.outcomes[m] {
			if outcome.Status == feed.Rejected {
				continue
			}
			if event, _ := events.Decode(lines[j]); logged[event.Ref] == 0 {
				return fmt.Errorf("%w: event %v is not in the log", errLost, event.Ref)
			}
		}
	}
	return nil
}
