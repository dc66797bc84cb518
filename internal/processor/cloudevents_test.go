package processor_test

import (
	"context"
	"testing"

	cenats "github.com/cloudevents/sdk-go/protocol/nats_jetstream/v2"
	"github.com/cloudevents/sdk-go/v2/binding"
	cloudevent "github.com/cloudevents/sdk-go/v2/event"
	"github.com/nats-io/nats.go"

	"github.com/floatbook/floatbook/internal/processor/processortest"
)

func TestTheCloudEventsSDKCanFeedAndSubscribe(t *testing.T) {
	p := underEventsClock(t)
	notices, err := p.Client.SubscribeSync("floatbook.weights.>")
	must(t, err)
	sender, err := cenats.NewSenderFromConn(p.Client.Conn, "FLOATBOOK_EVENTS", "floatbook.events.sdk", nil)
	must(t, err)
	send := func(ctx context.Context, security string) {
		e := cloudevent.New()
		e.SetID(security)
		e.SetSource("sdk")
		e.SetType("security.registered")
		e.SetSubject(security)
		e.SetTime(at("2024-01-02T09:00"))
		e.SetExtension("desk", "equities")
		// Given bytes, the SDK's structured mode writes data_base64.
		must(t, e.SetData(cloudevent.ApplicationJSON,
			[]byte(`{"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":1000,"free_float":"0.8"}`)))
		must(t, sender.Send(ctx, binding.ToMessage(&e)))
	}
	send(t.Context(), "BINARY")
	send(binding.WithForceStructured(t.Context()), "STRUCTURED")
	expectNotices(t, p, "1 weight.effective BINARY 0.8 on 2024-01-02", "2 weight.effective STRUCTURED 0.8 on 2024-01-02")

	message, err := notices.NextMsg(processortest.Deadline)
	must(t, err)
	notice, err := binding.ToEvent(t.Context(), cenats.NewMessage(message))
	must(t, err)
	must(t, notice.Validate())
	expect(t, []string{notice.Type(), notice.Subject(), message.Header.Get("Content-Type")}, "weight.effective", "BINARY", "application/cloudevents+json")
}

func TestTheBodyOfABinaryMessageCannotAddAttributes(t *testing.T) {
	p := underEventsClock(t)
	header := nats.Header{"ce-specversion": {"1.0"}, "ce-id": {"1"}, "ce-source": {"sdk"}, "ce-type": {"fol.changed"}, "ce-time": {"2024-01-02T09:00:00Z"}}
	must(t, p.Client.PublishMsg(&nats.Msg{Subject: "floatbook.events.x", Header: header, Data: []byte(`{"limit":"0.5"},"subject":"A"`)}))
	expect(t, verdicts(p.Publish(registered("B"))), "accepted")
	if got := len(p.Rejections()); got != 1 {
		t.Errorf("%d rejections, want 1", got)
	}
}
