//go:build unix

package faults

import (
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

func (t *trial) deleteStream(stream broker.Stream) {
	must(t, t.client.JetStream.DeleteStream(t.Context(), string(stream)))
}

func (t *trial) state(name broker.Stream) jetstream.StreamState {
	stream, err := t.client.JetStream.Stream(t.Context(), string(name))
	must(t, err)
	return stream.CachedInfo().State
}

func TestEachStreamIsDeleted(test *testing.T) {
	t := withEmbeddedNATS(test, test.TempDir())
	for _, stream := range outgoing {
		t.feed(nil)
		t.deleteStream(stream)
	}
	t.deleteStream(broker.EventsStream)
	t.expectNothingLost()
}

// The new stream's numbers pass the log's position before the processor sees it, so only its identity tells it from the old.
func TestTheStreamOfEventsIsMadeAgainByHandInAnOutage(test *testing.T) {
	t := withOutsideNATS(test, test.TempDir())
	t.feed(nil)
	position := t.state(broker.EventsStream).LastSeq
	t.serve.Kill()
	t.deleteStream(broker.EventsStream)
	_, err := t.client.JetStream.CreateStream(t.Context(), jetstream.StreamConfig{Name: string(broker.EventsStream), Subjects: []string{broker.EventsPrefix + ">"}})
	must(t, err)
	t.feedMeanwhile(func() {
		processortest.Eventually(t, "the feed's first message", func() bool { return t.state(broker.EventsStream).LastSeq > 0 })
		for range position {
			_, err := t.client.JetStream.Publish(t.Context(), broker.EventsPrefix+"duplicates", []byte(part(0)[0]))
			must(t, err)
		}
		t.killServe()
	})
	t.expectNothingLost()
}
