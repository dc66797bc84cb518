package processor_test

import (
	"sync"
	"testing"
	"time"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
)

func TestACommitThatStandsStillFailsReadinessAndNamesItsRecord(t *testing.T) {
	t.Parallel()
	var hold sync.Mutex
	waitIfHeld := func(processor.Committed) {
		hold.Lock()
		defer hold.Unlock()
	}
	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock, Patience: 200 * time.Millisecond, OnCommit: waitIfHeld})
	hold.Lock()
	release := sync.OnceFunc(hold.Unlock)
	defer release()

	must(t, p.Client.Publish("floatbook.events.x", []byte(registered("A"))))
	awaitProblem(t, p, `security.registered for "A", source "test", id "register A"`)
	release()
	awaitReady(t, p)
}
