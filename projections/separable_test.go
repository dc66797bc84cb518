package projections_test

import (
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
)

// Users define a calendar with its zone, also one that a later release builds in.
func TestACalendarThatKeepsItsZoneLeavesSecuritiesSeparable(t *testing.T) {
	settings, err := projections.NewSettings(nil)
	if err != nil {
		t.Fatal(err)
	}
	for zone, want := range map[calendar.Zone]bool{"": true, "Asia/Tokyo": true, "Europe/London": false} {
		changed := &events.Event{Subject: "XTKS", Data: &events.CalendarChanged{Definition: calendar.Definition{Zone: zone}}}
		records := []*events.Record{{Kind: events.RecordConfigured, Settings: settings}, {Kind: events.RecordAccepted, Event: changed}}
		if got := projections.Separable(records); got != want {
			t.Errorf("with the zone %q, Separable is %v", zone, got)
		}
	}
}
