package query

import (
	"fmt"
	"time"

	"github.com/floatbook/floatbook/calendar"
)

// A Moment is an instant, written as in RFC 3339, or a whole day in UTC, written as a date.
type Moment struct {
	text        string
	first, last time.Time
}

// First returns the instant, or the first of the day.
func (m Moment) First() time.Time { return m.first }

// Last returns the instant, or the last of the day.
func (m Moment) Last() time.Time { return m.last }

// String returns the moment as it was written.
func (m Moment) String() string { return m.text }

// MarshalText implements encoding.TextMarshaler.
func (m Moment) MarshalText() ([]byte, error) { return []byte(m.text), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (m *Moment) UnmarshalText(text []byte) error {
	if day, err := calendar.ParseDay(string(text)); err == nil {
		*m = Moment{string(text), day.UTC(), (day + 1).UTC().Add(-time.Nanosecond)}
		return nil
	}
	at, err := time.Parse(time.RFC3339, string(text))
	if err != nil || at.Year() < calendar.FirstYear || at.Year() > calendar.LastYear {
		return fmt.Errorf("%.40q is not a time; write one with its offset, such as 2024-04-09T07:00:00Z, or a date such as 2024-04-09", text)
	}
	*m = Moment{string(text), at, at}
	return nil
}
