package processor_test

import (
	"encoding/json"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest/framing"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

func TestBadInputIsKeptAndPublishedAndStopsNothing(t *testing.T) {
	p := underEventsClock(t)
	bad := []string{
		`{"id":"cut short","source":"test","data":{`,
		limit("A", "2024-01-03T09:00", "45"),
		strings.Replace(registered("A"), "1000", "2000", 1),
		"caf\xe9",
		`{"pad":"` + strings.Repeat("\x01", events.MaxEventBytes) + `"}`,
	}
	outcomes := p.Publish(registered("A"), bad[0], registered("A"), bad[1], bad[2], bad[3], bad[4], registered("C"), stateBuys("B"))
	expect(t, verdicts(outcomes), "accepted", "broken-json", "duplicate", "ratio-range", "conflict", "encoding", "too-large", "accepted", "waiting")
	expect(t, summaries(p.Notices(events.Weights)), "1 weight.effective A 0.8 on 2024-01-02", "2 weight.effective C 0.8 on 2024-01-02")

	rejections, records := p.Rejections(), p.Records()
	if len(rejections) != len(bad) {
		t.Fatalf("%d rejections published, want %d", len(rejections), len(bad))
	}
	for i, rejected := range rejections {
		sent, shown := bad[i][:min(len(bad[i]), events.MaxEventBytes+1)], rejected.Event+string(rejected.EventBase64)
		if kept := records[rejected.Record-1]; string(kept.Raw) != sent || *kept.Rejection != rejected.Rejection {
			t.Errorf("rejection %d: the log has %.60q, %v", i, kept.Raw, kept.Rejection)
		}
		if shown == "" || !strings.HasPrefix(sent, shown) || rejected.Truncated != (shown != sent) || rejected.Truncated != (i == 4) {
			t.Errorf("rejection %d shows %.60q, truncated %t", i, shown, rejected.Truncated)
		}
	}
}

func TestOutcomesWarnOfLateEventsAndOfARegisterAboveTheShares(t *testing.T) {
	p := underEventsClock(t)
	holds := func(id, holder, shares string) string {
		return event(id, "holding.changed", "A", "2024-01-10T09:00", `"holder":"`+holder+`","category":"strategic","shares":`+shares)
	}
	p.Publish(registered("A"))
	if outcome := p.Publish(holds("1", "buyer", "900"))[0]; outcome.Warning == "" || outcome.Late {
		t.Errorf("1,100 of 1,000 shares are held, on time: %+v", outcome)
	}
	if outcome := p.Publish(holds("2", "state", "0"))[0]; outcome.Warning != "" {
		t.Errorf("900 of 1,000 shares are held: %+v", outcome)
	}
	if outcome := p.Publish(registered("B"))[0]; !outcome.Late {
		t.Errorf("an event of 2 January came on the 10th: %+v", outcome)
	}
}

func TestAPlainPublishFromAnyClientCounts(t *testing.T) {
	p := underEventsClock(t)
	must(t, p.Client.Publish("floatbook.events.any.thing", []byte(registered("BT.A"))))
	must(t, p.Client.Publish("floatbook.events.x", []byte("["+registered("B")+",7]")))
	must(t, p.Client.Publish("floatbook.events.x", []byte("["+strings.Repeat("{},", framing.MaxMessageEvents)+"{}]")))
	processortest.Eventually(t, "two rejections", func() bool { return len(p.Rejections()) == 2 })
	expectNotices(t, p, "1 weight.effective BT.A 0.8 on 2024-01-02", "2 weight.effective B 0.8 on 2024-01-02")

	stream, err := p.Client.JetStream.Stream(t.Context(), "FLOATBOOK_WEIGHTS")
	must(t, err)
	_, err = stream.GetLastMsgForSubject(t.Context(), "floatbook.weights.ftse-uk.BT%2EA")
	must(t, err)
}

// ask sends a message with a feed's headers.
func ask(t *testing.T, conn *broker.Conn, token, batch, body string) {
	t.Helper()
	header := nats.Header{"Floatbook-Outcomes": {token}, "Floatbook-Batch": {batch}}
	must(t, conn.PublishMsg(&nats.Msg{Subject: "floatbook.events.x", Header: header, Data: []byte(body)}))
}

func TestALabelledMessageSentAgainOnlyGetsItsReceiptAgain(t *testing.T) {
	p := underEventsClock(t)
	hear := func(token, batch, body string) []string {
		receipts, err := p.Client.SubscribeSync("floatbook.outcomes.>")
		must(t, err)
		ask(t, p.Client, "not.a.token", "", "[]")
		ask(t, p.Client, token, batch, body)
		message, err := receipts.NextMsg(processortest.Deadline)
		must(t, err)
		var receipt feed.Receipt
		must(t, json.Unmarshal(message.Data, &receipt))
		expect(t, []string{message.Subject, receipt.Batch}, "floatbook.outcomes."+token, batch)
		return verdicts(receipt.Outcomes)
	}
	body := "[" + registered("A") + ",{}]"
	expect(t, hear("me", "1", body), "accepted", "missing-field")
	p = p.Restart()
	expect(t, hear("me", "1", body), "accepted", "missing-field")
	if got := len(p.Rejections()); got != 1 {
		t.Errorf("%d rejections, want 1", got)
	}
	expect(t, hear("me", "1", registered("B")), "accepted")
	expect(t, hear("me", "2", body), "duplicate", "missing-field")
}

func TestPublishSaysWhenNoProcessorAnswers(t *testing.T) {
	remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	conn := processortest.Connect(t, remote.URL)
	// On a loaded machine the server itself may outlast so short a patience, and be named instead.
	failsWith := func(words string) {
		processortest.Eventually(t, words, func() bool {
			err := feed.Publisher{Conn: conn, Patience: time.Second}.Publish(t.Context(), feed.Read("f", strings.NewReader(registered("A"))))
			return strings.Contains(err.Error(), words)
		})
	}
	failsWith("no processor has made a stream")
	must(t, conn.EnsureStreams(t.Context(), "some log", broker.Position{}))
	failsWith("no processor has answered")
}

func TestPublishReportsAFileThatCannotBeRead(t *testing.T) {
	err := feed.Publisher{Conn: underEventsClock(t).Client}.Publish(t.Context(), feed.Read("f", iotest.ErrReader(iotest.ErrTimeout)))
	if err == nil || err.Error() != "f: timeout" {
		t.Errorf("got %v", err)
	}
}
