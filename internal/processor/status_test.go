package processor_test

import (
	"sync/atomic"
	"testing"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
)

func TestStatusFollowsTheLogAndTheConnection(t *testing.T) {
	remote, stopNATS := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	var records, outgoing atomic.Int64
	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock, Remote: remote, OnCommit: func(commit processor.Committed) {
		records.Add(int64(len(commit.Records)))
		outgoing.Add(int64(len(commit.Outbox)))
	}})
	p.Publish(registered("A"), "bad")
	// The settings, the event and the bad line; an opening weight, its index shares and a rejection.
	expect(t, []int64{records.Load(), outgoing.Load()}, 3, 3)
	processortest.Eventually(t, "no lag", func() bool { return p.Status().Lag == 0 })
	if status := p.Status(); status.Role != processor.Single || !status.Ready || status.Head.Seq != 3 {
		t.Errorf("while it runs: %+v", status)
	}
	stopNATS()
	processortest.Eventually(t, "a reason", func() bool { status := p.Status(); return !status.Ready && status.Reason != "" })
}
