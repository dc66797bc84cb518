// Package events holds what travels on the wire and in the log: the events that
// feeds publish, the notices that subscribers receive, and the log's records.
//
// A feed written in Go builds an [Event] and passes it to json.Marshal; [Decode]
// applies the checks that the processor will apply.
package events

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
)

// SpecVersion is the CloudEvents version of every event and notice.
const SpecVersion = "1.0"

// A SecurityID is a security's opaque, permanent id, such as "0050" or "BT.A".
type SecurityID string

// A Methodology names an index provider's rules, such as "ftse-uk".
type Methodology string

// A Ref is an event's identity, for ever.
type Ref struct {
	Source string `json:"source"`
	ID     string `json:"id"`
}

// String writes the identity as source/id.
func (r Ref) String() string { return r.Source + "/" + r.ID }

// An Event is one published fact, written as a CloudEvents 1.0 JSON object.
type Event struct {
	Ref
	// Subject names what the fact is about; the type's [Scope] says what kind of thing that is.
	Subject string
	// Time is when the fact became public.
	Time time.Time
	// Effective is data.effective. Zero means the exchange's local date at Time.
	Effective calendar.Day
	Data      Data
	// Extensions are the other CloudEvents attributes. They are kept and mean nothing.
	Extensions map[string]json.RawMessage
}

// Data is an event's content: a pointer to one of this package's types.
type Data interface {
	Type() Type
}

// Type returns the event's type.
func (e *Event) Type() Type { return e.Data.Type() }

// SameMeaning reports whether two decoded events state the same fact, however each was spelled.
func (e *Event) SameMeaning(other *Event) bool {
	if e.Type() != other.Type() || e.Subject != other.Subject || !e.Time.Equal(other.Time) {
		return false
	}
	mine, err := e.encodeData()
	theirs, otherErr := other.encodeData()
	return err == nil && otherErr == nil && bytes.Equal(mine, theirs)
}

// MarshalJSON implements json.Marshaler.
func (e Event) MarshalJSON() ([]byte, error) {
	if e.Data == nil {
		return nil, errors.New("event has no Data")
	}
	data, err := e.encodeData()
	if err != nil {
		return nil, err
	}
	if _, isClock := e.Data.(*ClockAdvanced); isClock {
		data = nil
	}
	object, err := json.Marshal(struct {
		SpecVersion string          `json:"specversion"`
		ID          string          `json:"id"`
		Source      string          `json:"source"`
		Type        Type            `json:"type"`
		Subject     string          `json:"subject,omitzero"`
		Time        time.Time       `json:"time"`
		Data        json.RawMessage `json:"data,omitzero"`
	}{SpecVersion, e.ID, e.Source, e.Type(), e.Subject, e.Time, data})
	if err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(e.Extensions)) {
		object = withMember(object, name, e.Extensions[name])
	}
	return object, nil
}

// UnmarshalJSON implements json.Unmarshaler with [Decode]. Its error is a *[Rejection].
func (e *Event) UnmarshalJSON(text []byte) error {
	decoded, rejection := Decode(text)
	if rejection != nil {
		return rejection
	}
	*e = *decoded
	return nil
}

func (e *Event) encodeData() (json.RawMessage, error) {
	data, err := json.Marshal(e.Data)
	if err != nil || e.Effective == 0 {
		return data, err
	}
	return withMember(data, effectiveField, []byte(`"`+e.Effective.String()+`"`)), nil
}

// withMember adds a member at the end of an encoded JSON object.
func withMember(object []byte, name string, value json.RawMessage) []byte {
	key, _ := json.Marshal(name) // a string always encodes
	object = object[:len(object)-1]
	if len(object) > 1 {
		object = append(object, ',')
	}
	return slices.Concat(object, key, []byte(":"), value, []byte("}"))
}
