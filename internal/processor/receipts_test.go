package processor

import (
	"strconv"
	"testing"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

func TestOnlyTheNewestReceiptsAreKept(t *testing.T) {
	log, err := eventlog.Open(t.TempDir(), eventlog.Options{})
	if err != nil {
		t.Fatal(err)
	}
	quick := snapshot.Open("", log, zap.NewNop())
	t.Cleanup(func() { _, _ = quick.Close(), log.Close() })
	// Each message is one bad line, so it is rejected again only if its receipt is gone.
	rejections := func(first, last int) uint64 {
		core, err := NewCore(t.Context(), log, quick, ingest.EventsClock, zap.NewNop())
		if err != nil {
			t.Fatal(err)
		}
		var messages []*Message
		for label := first; label <= last; label++ {
			messages = append(messages, NewMessage(eventlog.Position{}, time.Time{}, feed.Request{Token: "t", Batch: strconv.Itoa(label)}, []byte("bad")))
		}
		before := core.Ends()[eventlog.Rejections]
		step, err := core.Take(messages)
		if err != nil {
			t.Fatal(err)
		}
		return step.Ends[eventlog.Rejections] - before
	}
	const beyond = 10
	for _, c := range []struct{ first, last, want int }{
		{1, keptReceipts, keptReceipts},
		{keptReceipts + 1, keptReceipts + beyond, beyond},
		{beyond + 1, keptReceipts + beyond, 0},
		{beyond, beyond, 1},
	} {
		if got := rejections(c.first, c.last); got != uint64(c.want) {
			t.Errorf("messages %d to %d gave %d rejections, want %d", c.first, c.last, got, c.want)
		}
	}
	if kept, err := log.Receipts(); err != nil || len(kept) != keptReceipts {
		t.Errorf("the log keeps %d receipts, want %d (%v)", len(kept), keptReceipts, err)
	}
}
