package simulation

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

var (
	errEnded   = errors.New("the process has ended")
	errStreams = errors.New("the streams did not answer")
	// errBroken marks a broken promise, which no fault excuses.
	errBroken = errors.New("broken promise")
	errLost   = fmt.Errorf("%w: an acknowledged message is lost", errBroken)
)

func broken(format string, args ...any) error {
	return fmt.Errorf("%w: %s", errBroken, fmt.Sprintf(format, args...))
}

// A result is all that a run leaves.
type result struct {
	head      eventlog.Head
	published map[eventlog.Channel][]eventlog.OutboxEntry
	outcomes  map[*message][]feed.Outcome
}

// A world is what outlasts a process: the disk, the streams and the feeds.
type world struct {
	history
	result
	// want is the result of the same history without faults. It is nil in that run itself.
	want   *result
	random *rand.Rand
	disk   *vfs.MemFS
	deaf   bool

	stream       []*message // of events, from position 1
	sent         int        // of the history's messages
	acknowledged uint64     // the highest position of a receipt
	strikes      []strike
}

func newWorld(h history, seed uint64, want *result) *world {
	return &world{
		history: h, want: want, random: rand.New(rand.NewPCG(seed, 2)), disk: vfs.NewCrashableMem(),
		result: result{published: map[eventlog.Channel][]eventlog.OutboxEntry{}, outcomes: map[*message][]feed.Outcome{}},
	}
}

// some returns a number from 1 to most. Without faults everything goes one at a time.
func (w *world) some(most int) int {
	if w.want == nil {
		return 1
	}
	return 1 + w.random.IntN(most)
}

// feed puts the history's next few messages in the stream.
func (w *world) feed() {
	next := w.messages[w.sent:min(w.sent+w.some(4), len(w.messages))]
	w.stream, w.sent = append(w.stream, next...), w.sent+len(next)
}

// resend is a feed that learns that the processor has passed its labelled messages, and has had no receipt.
func (w *world) resend(passed uint64) {
	for _, m := range w.stream[:passed] {
		if m.request.Batch != "" && w.outcomes[m] == nil && !slices.Contains(w.stream[passed:], m) {
			w.stream = append(w.stream, m)
		}
	}
}

// hear is a feed's reading of a receipt.
func (w *world) hear(receipt feed.Receipt) error {
	m := w.stream[receipt.Position-1]
	w.acknowledged, w.outcomes[m] = max(w.acknowledged, receipt.Position), receipt.Outcomes
	if w.want != nil && !slices.Equal(receipt.Outcomes, w.want.outcomes[m]) {
		return broken("message %d has the outcomes %v, and without faults %v", receipt.Position, receipt.Outcomes, w.want.outcomes[m])
	}
	return nil
}

func (w *world) checkPosition(taken eventlog.Position) error {
	if taken.Sequence < w.acknowledged {
		return fmt.Errorf("%w: the log ends at message %d, and message %d has had its receipt", errLost, taken.Sequence, w.acknowledged)
	}
	return nil
}

// losePower leaves what was synced, and of the rest a given share of the blocks and folder entries.
func (w *world) losePower(percentKept int) {
	w.disk = w.disk.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: percentKept, RNG: rand.New(rand.NewPCG(w.random.Uint64(), 0))})
}

// A publisher is one process's connection to the streams of notices and rejections.
// Unlike JetStream it drops no duplicate, so the notifier alone must send each entry once.
type publisher struct {
	*world
	injector *injector
}

var _ processor.Publisher = publisher{}

func (o publisher) Held(_ context.Context, channel eventlog.Channel) (uint64, []byte, error) {
	held := o.published[channel]
	if err := o.injector.step(askingStreams, ioError); err != nil || len(held) == 0 {
		return 0, nil, err
	}
	return uint64(len(held)), held[len(held)-1].Notice, nil
}

func (o publisher) Send(_ context.Context, entries []eventlog.OutboxEntry) error {
	for _, entry := range entries {
		if err := o.injector.step(notifying, ioError); err != nil {
			return err
		}
		if err := o.take(entry); err != nil {
			return err
		}
	}
	return o.injector.step(notified, ioError)
}

// take checks each entry as it comes, for a subscriber may act on it at once.
func (w *world) take(entry eventlog.OutboxEntry) error {
	held := len(w.published[entry.Channel])
	w.published[entry.Channel] = append(w.published[entry.Channel], entry)
	if entry.Sequence != uint64(held+1) {
		return broken("entry %d of %s follows entry %d", entry.Sequence, entry.Channel, held)
	}
	if w.want == nil {
		return nil
	}
	if want := w.want.published[entry.Channel]; held >= len(want) || !reflect.DeepEqual(entry, want[held]) {
		return broken("entry %d of %s, from record %d, is not what a run without faults gives: %s", entry.Sequence, entry.Channel, entry.Record, entry.Notice)
	}
	return nil
}
