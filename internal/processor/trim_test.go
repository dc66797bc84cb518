package processor_test

import (
	"testing"
	"time"

	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

func TestOnlyOldEventsThatABackupHoldsAreTrimmed(t *testing.T) {
	t.Parallel()
	server := startOutside(t, "")
	server.config.KeepEvents = time.Nanosecond
	p := server.serve()
	for _, security := range []string{"A", "B", "C"} {
		p.Publish(registered(security))
	}
	events := server.stream(broker.EventsStream)
	saved := processor.SavedBackup{Log: eventlog.ID(events.CachedInfo().Config.Metadata["floatbook_log"]), Position: p.Status().Head.Position}
	p.Publish(registered("D"))
	p.Publish(registered("E"))

	first, err := server.TrimEvents(t.Context(), broker.Position(saved.Position), time.Now().Add(-time.Hour))
	if first != 0 || err != nil {
		t.Errorf("messages of the last hour were trimmed up to %d: %v", first, err)
	}

	// The backup ends with message 3. That stays, for a restored log finds its place by it.
	must(t, saved.Announce(server.Conn))
	state := func() []uint64 {
		state := server.stream(broker.EventsStream).CachedInfo().State
		return []uint64{state.FirstSeq, state.LastSeq}
	}
	processortest.Eventually(t, "the trim", func() bool { return state()[0] > 1 })
	expect(t, state(), 3, 5)

	p = p.Restart()
	expect(t, verdicts(p.Publish(registered("F"))), "accepted")
	if got := p.Status().Lost; got != 0 {
		t.Errorf("%d trimmed messages are counted as lost", got)
	}
}
