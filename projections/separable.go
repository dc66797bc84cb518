package projections

import (
	"cmp"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
)

// Separable reports whether, under a log's settings and events about the whole market, a security
// can be folded with only the securities that its events tie it to, and come out the same.
func Separable(records []*events.Record) bool {
	zones := map[calendar.Name]calendar.Zone{}
	for _, r := range records {
		if r.Settings != nil {
			for name, builtIn := range revision.Resolve(r.Settings).Calendars {
				zones[name] = cmp.Or(zones[name], builtIn.Zone)
			}
		}
		if r.Event == nil {
			continue
		}
		// A complete region ranks each company against all. What becomes of a calendar that
		// loses its definition or changes its zone depends on whether any security was on it.
		switch data := r.Event.Data.(type) {
		case *events.RegionCompleted:
			return false
		case *events.EventRetracted:
			if r.Retracts.Type.Scope() == events.OfCalendar {
				return false
			}
		case *events.CalendarChanged:
			name := calendar.Name(r.Event.Subject)
			if data.Zone != "" && zones[name] != "" && data.Zone != zones[name] {
				return false
			}
			zones[name] = cmp.Or(zones[name], data.Zone)
		}
	}
	return true
}
