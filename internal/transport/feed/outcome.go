// Package feed publishes events and learns what became of each. It holds both ends of that exchange.
//
// A [Publisher] packs events into batches, and labels each with a [Request]. Once the processor has committed
// a batch and published its notices, it sends a [Receipt] with [Answer]. Receipts are not stored in a stream,
// so the publisher polls the processor's progress, and resends a batch whose receipt was lost.
// That is safe, because the processor recognises the label and only repeats the receipt.
package feed

import (
	"github.com/nats-io/nats.go"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// A Status is what became of an event.
type Status string

// The statuses.
const (
	Accepted  Status = "accepted"
	Waiting   Status = "waiting" // in the log, and will count once its security is registered
	Duplicate Status = "duplicate"
	Rejected  Status = "rejected"
)

// An Outcome is what a feed is told of one event.
type Outcome struct {
	Status  Status      `json:"status"`
	Code    events.Code `json:"code,omitzero"`
	Message string      `json:"message,omitzero"`
	// Late says that the events clock had already passed the event's time.
	Late bool `json:"late,omitzero"`
	// Alert is the code of an alert that the event raised, and Warning says what was found.
	Alert   string `json:"alert,omitzero"`
	Warning string `json:"warning,omitzero"`
	// Held says that the event is in the log, and does not count until it is confirmed.
	Held bool `json:"held,omitzero"`
	// Old says that the event's time is over a week before the wall clock's, from which it is known.
	Old bool `json:"old,omitzero"`
}

// Refusal returns the outcome of a rejected event.
func Refusal(rejection *events.Rejection) Outcome {
	return Outcome{Status: Rejected, Code: rejection.Code, Message: rejection.Message}
}

// A Receipt answers one message, or a part of a long one. With no Outcomes, it answers a poll for progress.
type Receipt struct {
	// Position is the message's sequence in the stream of events. Every earlier message has been answered.
	Position uint64 `json:"position"`
	// Idle, in an answer about progress, says that the processor knows of no later message.
	Idle  bool   `json:"idle,omitzero"`
	Batch string `json:"batch,omitzero"`
	// Outcomes are those of the message's events from index First, of Total in all.
	First    int       `json:"first"`
	Total    int       `json:"total"`
	Outcomes []Outcome `json:"outcomes,omitzero"`
}

const (
	tokenHeader  = "Floatbook-Outcomes"
	batchHeader  = "Floatbook-Batch"
	singleHeader = "Floatbook-Single"
	maxName      = 64
)

// A Request is what a message's headers ask of the processor.
type Request struct {
	// Token names the subject for the receipt. Without one, none is sent.
	Token string
	// Batch labels the message. Sent again with the same token, label and body, it only gets its receipt again.
	Batch string
	// Single says that the body is one event, whatever it looks like.
	Single bool
}

// readRequest reads a message's headers. It ignores a token that is not one plain
// subject token, so that no feed can make the processor publish where it likes.
func readRequest(header nats.Header) Request {
	plain := func(name string) string {
		if len(name) > maxName || broker.Escape(name) != name {
			return ""
		}
		return name
	}
	return Request{plain(header.Get(tokenHeader)), plain(header.Get(batchHeader)), header.Get(singleHeader) == "true"}
}

func (r Request) header() nats.Header {
	header := nats.Header{tokenHeader: {r.Token}}
	if r.Batch != "" {
		header.Set(batchHeader, r.Batch)
	}
	if r.Single {
		header.Set(singleHeader, "true")
	}
	return header
}
