//go:build unix

package processor_test

import (
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

func TestAnEventTooLargeForAnOutsideServerIsNamed(t *testing.T) {
	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock, Remote: broker.Remote{URL: process.StartNATS(t).URL}})
	padded := func(event string, size int) string { return "{" + strings.Repeat(" ", size-len(event)) + event[1:] }
	room := p.Client.Room()
	outcomes := p.Publish(padded(registered("A"), room), padded(registered("B"), room+1), padded(`{"id":"\\"}`, room), registered("C"))
	expect(t, verdicts(outcomes), "accepted", "too-large", "missing-field", "accepted")
	if !strings.Contains(outcomes[1].Message, "max_payload") {
		t.Errorf("no way out is given: %s", outcomes[1].Message)
	}
	// With its code and sentence, the rejected event no longer fits.
	rejected := p.Rejections()
	expect(t, []bool{len(rejected) == 1, rejected[0].Truncated, rejected[0].Size == room}, true, true, true)
}
