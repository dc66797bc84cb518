package processor_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/internal/transport/feed"
	"github.com/floatbook/floatbook/projections"
)

func opening(sequence int, security string) string {
	return fmt.Sprintf("%d weight.effective %s 0.8 on 2024-01-02", sequence, security)
}

func onOutsideNATS(t *testing.T) *processortest.Processor {
	remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	return processortest.Start(t, processor.Config{Clock: ingest.EventsClock, Remote: remote})
}

func TestARestartLosesNothingAndRepeatsNoNotice(t *testing.T) {
	p := onOutsideNATS(t)
	p.Publish(registered("A"), "bad")
	must(t, p.Stop())
	_, err := p.Client.JetStream.Publish(t.Context(), "floatbook.events.x", []byte(registered("B")))
	must(t, err)

	p = processortest.Start(t, p.Config)
	expect(t, verdicts(p.Publish(registered("A"), registered("B"), registered("C"))), "duplicate", "duplicate", "accepted")
	expectNotices(t, p, opening(1, "A"), opening(2, "B"), opening(3, "C"))
	expect(t, []int{len(p.Rejections()), len(p.Records())}, 1, 5) // the settings once, three events and the bad line
}

func TestPublishOutlivesRestarts(t *testing.T) {
	const securities, pricesEach = 40, 300
	var lines, wantOutcomes, wantNotices []string
	for s := range securities {
		security := fmt.Sprint("S", s)
		lines, wantOutcomes = append(lines, registered(security), "{}"), append(wantOutcomes, "accepted", "missing-field")
		wantNotices = append(wantNotices, opening(s+1, security))
		for i := range pricesEach {
			lines = append(lines, event(fmt.Sprint(s, "-", i), "price.closed", security, "2024-01-02T09:00", `"price":"1","currency":"GBP"`))
			wantOutcomes = append(wantOutcomes, "accepted")
		}
	}
	p := underEventsClock(t)
	var outcomes []feed.Outcome
	reached, published := make(chan struct{}, len(lines)), make(chan error)
	publisher := feed.Publisher{Conn: p.Client, Patience: processortest.Deadline, Report: func(_ feed.Place, outcome feed.Outcome) {
		if outcomes = append(outcomes, outcome); len(outcomes)%(len(lines)/3) == 1 {
			reached <- struct{}{}
		}
	}}
	go func() {
		published <- publisher.Publish(t.Context(), feed.Read("f", strings.NewReader(strings.Join(lines, "\n"))))
	}()
	for range 3 {
		<-reached
		p = p.Restart()
	}
	must(t, <-published)
	expect(t, verdicts(outcomes), wantOutcomes...)
	expectNotices(t, p, wantNotices...)
	expect(t, []int{len(p.Rejections()), len(p.Records())}, securities, len(lines)+1)
}

func TestTheProcessorOutlivesNATS(t *testing.T) {
	store := t.TempDir()
	remote, stop := processortest.StartNATS(t, store, "127.0.0.1:0")
	p := processortest.Start(t, processor.Config{Remote: remote, WallClock: processortest.NewClock(at("2024-01-02T10:00")).At})
	p.Publish(registered("A"))
	stop()
	processortest.StartNATS(t, store, strings.TrimPrefix(remote.URL, "nats://"))
	p.Publish(registered("B"))
	expectNotices(t, p, opening(1, "A"), opening(2, "B"))

	returns := 0
	for _, record := range p.Records() {
		if record.Kind == events.RecordResumed {
			returns++
		}
	}
	if returns < 2 {
		t.Errorf("%d returns are logged, want the start and the end of the outage", returns)
	}
}

func TestDeletedStreamsAreMadeAgainAndRefilled(t *testing.T) {
	p := onOutsideNATS(t)
	p.Publish(registered("A"), "bad")
	for _, stream := range []broker.Stream{broker.TopicStream(events.Weights), broker.RejectedStream, broker.EventsStream} {
		must(t, p.Client.JetStream.DeleteStream(t.Context(), string(stream)))
	}
	expect(t, verdicts(p.Publish(registered("B"))), "accepted")
	expectNotices(t, p, opening(1, "A"), opening(2, "B"))
	expect(t, []int{len(p.Rejections())}, 1)
}

func TestAStrayMessageAmongTheNoticesLeavesNoGap(t *testing.T) {
	p := underEventsClock(t)
	p.Publish(registered("A"))
	_, err := p.Client.JetStream.Publish(t.Context(), "floatbook.weights.ftse-uk.A", []byte("a slip of the hand"))
	must(t, err)
	expect(t, verdicts(p.Publish(registered("B"), registered("C"))), "accepted", "accepted")
	expectNotices(t, p, opening(1, "A"), opening(2, "B"), opening(3, "C"))
}

func TestManyNoticesAtOnceReachAnyKindOfStreamInOrder(t *testing.T) {
	for _, atomic := range []bool{true, false} {
		remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
		_, err := processortest.Connect(t, remote.URL).JetStream.CreateStream(t.Context(), jetstream.StreamConfig{
			Name: string(broker.TopicStream(events.Weights)), Subjects: []string{"floatbook.weights.>"}, Storage: jetstream.MemoryStorage, AllowAtomicPublish: atomic,
		})
		must(t, err)
		p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock, Remote: remote})
		_, err = p.Client.JetStream.Publish(t.Context(), "floatbook.weights.ftse-uk.A", []byte("a slip of the hand"))
		must(t, err)
		var lines, want []string
		for i := range 1100 { // more than one batch holds
			lines, want = append(lines, registered(fmt.Sprint("S", i))), append(want, opening(i+1, fmt.Sprint("S", i)))
		}
		p.Publish(lines...)
		expectNotices(t, p, want...)
	}
}

func TestPublishSendsAgainWhatWasLostWithItsStream(t *testing.T) {
	p := onOutsideNATS(t)
	p.Publish(registered("A"))
	must(t, p.Stop())
	outcomes := make(chan feed.Outcome, 1)
	go func() {
		defer close(outcomes)
		publisher := feed.Publisher{Conn: p.Client, Patience: processortest.Deadline, Report: func(_ feed.Place, outcome feed.Outcome) { outcomes <- outcome }}
		_ = publisher.Publish(t.Context(), feed.Read("f", strings.NewReader(registered("B")))) // it shows as no outcome
	}()
	processortest.Eventually(t, "the batch", func() bool {
		stream, err := p.Client.Stream(t.Context(), broker.EventsStream)
		return err == nil && stream.CachedInfo().State.Msgs == 2
	})
	must(t, p.Client.JetStream.DeleteStream(t.Context(), string(broker.EventsStream)))
	processortest.Start(t, p.Config)
	expect(t, verdicts([]feed.Outcome{<-outcomes}), "accepted")
}

func TestChangedSettingsAreLogged(t *testing.T) {
	p := underEventsClock(t)
	p.Publish(registered("A"))
	settings, err := projections.NewSettings(events.Parameters{"ftse-uk.headroom_step": {{Value: "5%"}}})
	must(t, err)
	p.Config.Settings = settings
	records := p.Restart().Restart().Records()
	expect(t, kinds(records), events.RecordConfigured, events.RecordAccepted, events.RecordConfigured)
	expect(t, []bool{records[2].Recorded.Equal(at("2024-01-02T09:00"))}, true)
}

func TestAStartThatWouldDoHarmIsRefused(t *testing.T) {
	p, twin := backUp(t, onOutsideNATS(t))
	if err := refusal(t, p.Config); !errors.Is(err, eventlog.ErrLocked) {
		t.Errorf("on a folder in use: %v", err)
	}
	if err := refusal(t, processor.Config{Folder: t.TempDir(), Remote: p.Config.Remote}); !errors.Is(err, broker.ErrOtherLog) {
		t.Errorf("on another log's streams: %v", err)
	}
	if err := refusal(t, processor.Config{Folder: t.TempDir(), Listen: p.Config.Listen}); !strings.Contains(err.Error(), "cannot listen on") {
		t.Errorf("on a port in use: %v", err)
	}
	if err := refusal(t, twin); !errors.Is(err, broker.ErrRival) || !strings.Contains(err.Error(), p.Config.Folder) {
		t.Errorf("on a copy of a folder that is being served: %v", err)
	}
	expect(t, verdicts(p.Publish(registered("A"))), "accepted")
}
