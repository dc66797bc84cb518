package processor_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// A retraction of an unknown event is rejected. Read a second time, after that event, it would be accepted.
func TestAStreamWhoseMetadataIsWipedIsNotReadAgain(t *testing.T) {
	t.Parallel()
	server := startOutside(t, "")
	p := server.serve()
	retraction := event("undo", "event.retracted", "A", "2024-01-02T10:00", `"source":"test","id":"limit A2024-01-03T09:00"`)
	p.Publish(registered("A"))
	must(t, p.Client.Publish("floatbook.events.x", []byte(retraction)))
	expect(t, verdicts(p.Publish(limit("A", "2024-01-03T09:00", `"0.5"`))), "accepted")
	wipe := func() {
		server.update(broker.EventsStream, func(c *jetstream.StreamConfig) { c.Metadata = nil })
	}

	wipe()
	processortest.Eventually(t, "the mark", func() bool { return broker.Identity(server.stream(broker.EventsStream).CachedInfo()) != "" })
	must(t, p.Stop())
	wipe()
	p = server.serve()

	expect(t, verdicts(p.Publish(registered("B"))), "accepted")
	// Known on Wednesday 3 January, the limit is in force from the third business day after it.
	expectNotices(t, p, "1 weight.effective A 0.8 on 2024-01-02", "2 weight.scheduled A 0.5 on 2024-01-08", "3 weight.effective B 0.8 on 2024-01-03")
	if got := len(p.Rejections()); got != 1 {
		t.Errorf("%d rejections, want the retraction's only", got)
	}
}

func TestAStreamThatWouldLoseEventsIsRefusedAtTheStart(t *testing.T) {
	t.Parallel()
	for mend, unsafe := range map[string]jetstream.StreamConfig{
		"set max_age to 0":        {MaxAge: time.Hour},
		"set retention to limits": {Retention: jetstream.InterestPolicy},
		"set discard to new":      {MaxMsgs: 1000},
		"again with file storage": {Storage: jetstream.MemoryStorage},
		"set that to -1":          {MaxMsgsPerSubject: 1},
	} {
		t.Run(mend, func(t *testing.T) {
			server := startOutside(t, "")
			unsafe.Name, unsafe.Subjects = "FLOATBOOK_EVENTS", []string{"floatbook.events.>"}
			_, err := server.JetStream.CreateStream(t.Context(), unsafe)
			must(t, err)
			server.expectRefusal("FLOATBOOK_EVENTS", mend)
		})
	}
}

func TestAnUnsafeSettingFailsReadinessUntilItIsMended(t *testing.T) {
	t.Parallel()
	server := startOutside(t, "")
	p := server.serve()
	server.update(broker.EventsStream, func(c *jetstream.StreamConfig) { c.MaxAge = time.Hour })
	awaitProblem(t, p, "set max_age to 0")
	expect(t, verdicts(p.Publish(registered("A"))), "accepted")
	server.update(broker.EventsStream, func(c *jetstream.StreamConfig) { c.MaxAge = 0 })
	awaitReady(t, p)
}

func TestEventsThatWerePurgedUnreadAreCounted(t *testing.T) {
	t.Parallel()
	server := startOutside(t, "")
	p := server.serve()
	p.Publish(registered("A"))
	must(t, p.Stop())
	for _, security := range []string{"B", "C"} {
		_, err := server.JetStream.Publish(t.Context(), "floatbook.events.x", []byte(registered(security)))
		must(t, err)
	}
	must(t, server.stream(broker.EventsStream).Purge(t.Context()))

	p = server.serve()
	expect(t, verdicts(p.Publish(registered("D"))), "accepted")
	if got := p.Status().Lost; got != 2 {
		t.Errorf("%d messages are counted as lost, want 2", got)
	}
}

func TestAHoleAmongTheNoticesIsReportedAndRefilled(t *testing.T) {
	t.Parallel()
	for name, lose := range map[string]func(*testing.T, jetstream.Stream) error{
		"messages 1 to 2": func(t *testing.T, s jetstream.Stream) error {
			return s.Purge(t.Context(), jetstream.WithPurgeSequence(3))
		},
		"message 2": func(t *testing.T, s jetstream.Stream) error { return s.DeleteMsg(t.Context(), 2) },
	} {
		t.Run(name, func(t *testing.T) {
			server := startOutside(t, "")
			p := server.serve()
			p.Publish(registered("A"), registered("B"), registered("C"))
			must(t, p.Stop())
			must(t, lose(t, server.stream("FLOATBOOK_WEIGHTS")))

			if err := watchFromStart(t, server.Conn, 3); !errors.Is(err, broker.ErrGap) || !strings.Contains(err.Error(), name) {
				t.Errorf("a subscriber was told %v", err)
			}
			server.serve()
			must(t, watchFromStart(t, server.Conn, 3))
		})
	}
}

func TestAHoleThatOpensWhileServingIsRefilledAndKeepsASubscribersPlace(t *testing.T) {
	t.Parallel()
	server := startOutside(t, "")
	p := server.serve()
	p.Publish(registered("A"), registered("B"), registered("C"))
	subscriber, err := server.stream("FLOATBOOK_WEIGHTS").CreateConsumer(t.Context(), jetstream.ConsumerConfig{Durable: "fund"})
	must(t, err)
	first, err := subscriber.Next()
	must(t, err)
	must(t, first.DoubleAck(t.Context()))

	must(t, server.stream("FLOATBOOK_WEIGHTS").DeleteMsg(t.Context(), 2))
	processortest.Eventually(t, "the refill", func() bool {
		stream, err := server.JetStream.Stream(t.Context(), "FLOATBOOK_WEIGHTS")
		return err == nil && stream.CachedInfo().State.Msgs == 3
	})
	second, err := subscriber.Next()
	must(t, err)
	expect(t, []string{second.Subject()}, "floatbook.weights.ftse-uk.B")
}

// watchFromStart reads so many notices of weights, which must be numbered from 1.
func watchFromStart(t *testing.T, conn *broker.Conn, count uint64) error {
	watcher, err := conn.Watch(t.Context(), broker.Selection{Topic: events.Weights, From: 1})
	if err != nil {
		return err
	}
	defer watcher.Close()
	for want := uint64(1); want <= count; want++ {
		notice, _, err := watcher.Next(t.Context())
		if err != nil {
			return err
		}
		if notice.Data.Sequence != want {
			return fmt.Errorf("notice %d came in place of %d", notice.Data.Sequence, want)
		}
	}
	return nil
}
