package events_test

import (
	"encoding/json"
	"fmt"
	"log"
	"time"

	"github.com/floatbook/floatbook/events"
)

// A feed builds an event, encodes it, and can check it before it publishes it.
func ExampleEvent() {
	text, err := json.Marshal(events.Event{
		Ref:  events.Ref{Source: "filings", ID: "8"},
		Time: time.Date(2024, time.March, 28, 7, 0, 0, 0, time.UTC),
		Data: &events.EventRetracted{Source: "filings", ID: "7"},
	})
	if err != nil {
		log.Fatal(err)
	}
	event, rejection := events.Decode(text)
	if rejection != nil {
		log.Fatal(rejection)
	}
	fmt.Println(event.Ref, event.Type())
	// Output: filings/8 event.retracted
}

// A rejection has a stable code for programs, and a message for people.
func ExampleDecode() {
	_, rejection := events.Decode([]byte(`{"specversion":"1.0","source":"filings","type":"fol.changed",
		"subject":"AIRCO","time":"2024-03-27T07:00:00Z","data":{"limit":"44%"}}`))
	fmt.Println(rejection.Code)
	// Output: missing-field
}
