package ingest

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/events"
)

// isDuplicate reports whether an offer states the same fact as the first record with its identity.
//
// An import makes an event's id from what the row states, and then adds what it infers. A later import of that
// row can infer another time, type a holder by newer rules, or find the company's name. What either event marks as
// inferred is not compared.
func isDuplicate(offer Offer, first *events.Record) bool {
	if first.Event.SameMeaning(offer.Event) {
		return true
	}
	inferred, stated := slices.Concat(inferredIn(offer.Event, offer.Raw), inferredIn(first.Event, first.Raw)), *offer.Event
	if slices.Contains(inferred, events.InferredTime) {
		stated.Time = first.Event.Time
	}
	inData := slices.Contains(inferred, events.InferredCategories) || slices.Contains(inferred, events.InferredName)
	if inData && stated.Type() == first.Event.Type() {
		stated.Data = first.Event.Data
	}
	return first.Event.SameMeaning(&stated)
}

// inferredIn also reads an event's bytes, because a stored event is unpacked without its extensions.
func inferredIn(event *events.Event, raw []byte) []string {
	attributes := event.Extensions
	if attributes == nil {
		_ = json.Unmarshal(raw, &attributes) // the event has been decoded, so it is an object
	}
	var list string
	_ = json.Unmarshal(attributes[events.InferredAttribute], &list) // most events have none
	return strings.Fields(list)
}
