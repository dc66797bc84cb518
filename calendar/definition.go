package calendar

import (
	"fmt"
	"strings"
	"time"

	"github.com/floatbook/floatbook/internal/calc/zones"
)

// A Name identifies a calendar, usually by its exchange's ISO 10383 code.
type Name string

// A Definition defines a calendar, or amends one with the fields that it sets.
type Definition struct {
	Zone    Zone      `json:"zone,omitzero"`
	Weekend []Weekday `json:"weekend,omitzero"` // Saturday and Sunday by default
	Closed  []Day     `json:"closed,omitzero"`
	Open    []Day     `json:"open,omitzero"`   // weekend sessions, and closures called off
	Covers  Day       `json:"covers,omitzero"` // the last day known
}

// A Zone is the IANA name of a time zone.
type Zone string

// UnmarshalText accepts the zones of the table inside the binary, which mean the same on every machine.
func (z *Zone) UnmarshalText(text []byte) error {
	*z = Zone(text)
	_, err := z.location()
	return err
}

func (z Zone) location() (*time.Location, error) { return zones.Load(string(z)) }

// A Weekday is a day of the week, written "mon" to "sun".
type Weekday time.Weekday

// MarshalText implements encoding.TextMarshaler.
func (w Weekday) MarshalText() ([]byte, error) {
	return []byte(strings.ToLower(time.Weekday(w).String()[:3])), nil
}

// UnmarshalText reads an English day name, whole or in three letters, in any case.
func (w *Weekday) UnmarshalText(text []byte) error {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if name := day.String(); strings.EqualFold(name, string(text)) || strings.EqualFold(name[:3], string(text)) {
			*w = Weekday(day)
			return nil
		}
	}
	return fmt.Errorf(`%.40q is not a day of the week; write "mon" to "sun"`, text)
}
