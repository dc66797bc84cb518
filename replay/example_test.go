package replay_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/replay"
)

func printWeights(source replay.Source) {
	weights, err := replay.WeightsOn(context.Background(), source, replay.Query{}, 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range weights.Rows {
		fmt.Println(row.Security, row.Methodology, row.Weight)
	}
}

// The state holds 20% of the shares, which leaves a free float of 80%.
func ExampleReadEvents() {
	file := strings.NewReader(`{"specversion":"1.0","source":"example","id":"1","type":"security.registered","subject":"AIRCO","time":"2024-01-02T07:00:00Z",
 "data":{"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":1000,"holdings":[{"holder":"state","category":"government","shares":200}]}}
{"specversion":"1.0","source":"example","type":"clock.advanced","time":"2024-01-03T07:00:00Z"}`)
	source, rejected, err := replay.ReadEvents(file, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range rejected {
		fmt.Println("line", r.Line, r.Code)
	}
	printWeights(source)
	// Output:
	// line 3 missing-field
	// AIRCO ftse-uk 0.8
}

// A security is registered by mistake, and a later event retracts that.
func ExampleFromEvents() {
	at := time.Date(2024, time.January, 2, 7, 0, 0, 0, time.UTC)
	registration := &events.SecurityRegistered{Listing: events.Listing{
		Methodologies: []events.Methodology{"ftse-uk"}, Calendar: "XLON", Country: "GB", Shares: 1000, Holdings: []events.Holding{},
	}}
	source, err := replay.FromEvents([]events.Event{
		{Ref: events.Ref{Source: "example", ID: "1"}, Time: at, Subject: "AIRCO", Data: registration},
		{Ref: events.Ref{Source: "example", ID: "2"}, Time: at, Subject: "OOPS", Data: registration},
		{Ref: events.Ref{Source: "example", ID: "3"}, Time: at.Add(time.Hour), Data: &events.EventRetracted{Source: "example", ID: "2"}},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	weights, err := replay.WeightsOn(context.Background(), source, replay.Query{View: replay.View{Restated: true}}, 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range weights.Rows {
		fmt.Println(row.Security, row.Weight)
	}
	// Output: AIRCO 1
}

func ExampleOpenFolder() {
	folder, err := replay.OpenFolder("floatbook-data")
	if err != nil {
		log.Fatal(err)
	}
	printWeights(folder)
	if err := folder.Close(); err != nil {
		log.Fatal(err)
	}
}
