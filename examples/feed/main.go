// Feed is an example of a program that sends events to floatbook and learns what became of each.
//
//	floatbook serve --clock events &
//	go run ./examples/feed
package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
)

func main() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	err := run(ctx, cmp.Or(os.Getenv("NATS_URL"), nats.DefaultURL), os.Stdout)
	cancel()
	if err != nil {
		log.Fatal(err)
	}
}

// facts registers a security and lowers its foreign ownership limit. An event's source
// and id count once for ever, so take the id from your own records and resend freely.
func facts() []events.Event {
	ratio := func(text string) *events.Ratio { return &events.Ratio{Decimal: decimal.RequireFromString(text)} }
	at := func(day int) time.Time { return time.Date(2024, time.April, day, 7, 0, 0, 0, time.UTC) }
	return []events.Event{
		{Ref: events.Ref{Source: "example", ID: "1"}, Subject: "AIRCO", Time: at(2), Data: &events.SecurityRegistered{Listing: events.Listing{
			Methodologies: []events.Methodology{"ftse-uk"}, Calendar: "XLON", Country: "GB", Shares: 100_000_000, FOL: ratio("0.49"),
			Holdings: []events.Holding{{Holder: "state", Category: events.Government, Shares: 20_000_000}},
		}}},
		{Ref: events.Ref{Source: "example", ID: "2"}, Subject: "AIRCO", Time: at(9), Data: &events.FOLChanged{Limit: ratio("0.46")}},
	}
}

// A receipt answers a message, or a part of a long one.
type receipt struct {
	First    int
	Outcomes []struct{ Status, Message string }
}

func run(ctx context.Context, url string, out io.Writer) error {
	conn, err := nats.Connect(url)
	if err != nil {
		return err
	}
	defer conn.Close()
	js, err := jetstream.New(conn)
	if err != nil {
		return err
	}
	batch, token := facts(), rand.Text()
	body, err := json.Marshal(batch)
	if err != nil {
		return err
	}
	receipts, err := conn.SubscribeSync("floatbook.outcomes." + token)
	if err != nil {
		return err
	}
	// Once this returns the events are safe, even if the processor is away.
	message := &nats.Msg{Subject: "floatbook.events.example", Data: body, Header: nats.Header{"Floatbook-Outcomes": {token}}}
	if _, err := js.PublishMsg(ctx, message); err != nil {
		return err
	}
	for answered := 0; answered < len(batch); {
		reply, err := receipts.NextMsgWithContext(ctx)
		if err != nil {
			return fmt.Errorf("the events were sent, but their outcomes did not come: %w", err)
		}
		var r receipt
		if err := json.Unmarshal(reply.Data, &r); err != nil {
			return err
		}
		for i, outcome := range r.Outcomes {
			if outcome.Message != "" {
				outcome.Status += ": " + outcome.Message
			}
			fmt.Fprintln(out, batch[r.First+i].Ref, outcome.Status)
		}
		answered += len(r.Outcomes)
	}
	return nil
}
