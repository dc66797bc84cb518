package processor_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

func TestTheProcessorWorksWithinAServersLimits(t *testing.T) {
	t.Parallel()
	const count = 300
	var lines []string
	for i := range count {
		lines = append(lines, registered(fmt.Sprint("S", i)))
	}
	for name, configuration := range map[string]string{
		"max_request_batch": "jetstream { limits { max_request_batch: 10 } }",
		"batch max_msgs":    "jetstream { limits { batch { max_msgs: 100 } } }",
		"max_consumers":     accountWith("max_consumers: 1"),
	} {
		t.Run(name, func(t *testing.T) {
			server := startOutside(t, configuration)
			p := server.serve()
			p.Publish(lines...)
			p = p.Restart()
			p.Publish(registered("last"))
			must(t, watchFromStart(t, server.Conn, count+1))
		})
	}
}

func TestAnAccountThatRequiresMaxBytesIsToldOfTheFlag(t *testing.T) {
	t.Parallel()
	server := startOutside(t, accountWith("max_bytes_required: true"))
	server.expectRefusal("requires max_bytes", "--max-stream-mib")
	server.config.MaxStreamBytes = 1 << 20
	expect(t, verdicts(server.serve().Publish(registered("A"))), "accepted")
}

func TestARejectionThatDoesNotFitStopsNoWeight(t *testing.T) {
	t.Parallel()
	server := startOutside(t, "")
	must(t, server.serve().Stop())
	server.update(broker.RejectedStream, func(c *jetstream.StreamConfig) { c.MaxMsgSize, c.MaxMsgs = 1024, 1 })
	p := server.serve()

	long := `{"pad":"` + strings.Repeat("x", 5000) + `"}`
	p.Publish(long, long, registered("A"))
	expect(t, summaries(p.Notices(events.Weights)), "1 weight.effective A 0.8 on 2024-01-02")
	if rejections := p.Rejections(); len(rejections) != 1 || !rejections[0].Truncated {
		t.Errorf("want one rejection, cut to fit: %+v", rejections)
	}
	awaitProblem(t, p, "raise the stream's limit")

	server.update(broker.RejectedStream, func(c *jetstream.StreamConfig) { c.MaxMsgs = -1 })
	processortest.Eventually(t, "the second rejection", func() bool { return len(p.Rejections()) == 2 })
	awaitReady(t, p)
}

func TestPublishWorksWithinTheMessageSizeOfTheStreamOfEvents(t *testing.T) {
	t.Parallel()
	server := startOutside(t, "")
	p := server.serve()
	server.update(broker.EventsStream, func(c *jetstream.StreamConfig) { c.MaxMsgSize = 1024 })
	outcomes := p.Publish(registered("A"), registered("B"), `{"pad":"`+strings.Repeat("x", 2000)+`"}`, registered("C"), registered("D"))
	expect(t, verdicts(outcomes), "accepted", "accepted", "too-large", "accepted", "accepted")
}
