package projections

import (
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/alerts"
)

// An Alert is something that looks wrong in a security's data. Its events' identities are for the caller to fill in from the log.
type Alert = alerts.Alert

// Alerts returns what looks wrong in a security's data on its exchange's current day,
// under some methodologies or, with none, under all. It only reads the book.
func (b *Book) Alerts(id events.SecurityID, methodologies ...events.Methodology) []Alert {
	s := b.securities[id]
	if s == nil {
		return nil
	}
	standings := make([]alerts.Standing, 0, len(s.tracks))
	for _, t := range s.tracks {
		if len(methodologies) == 0 || slices.Contains(methodologies, t.methodology.Name()) {
			standings = append(standings, alerts.Standing{Context: b.contextOf(t), Track: t.Track})
		}
	}
	if len(standings) == 0 {
		return nil
	}
	return alerts.Of(standings, b.alerts)
}

// MayAlert reports whether an event that was just applied can have raised an alert. It rules nearly every daily figure out at once.
func (b *Book) MayAlert(e *events.Event) bool {
	switch e.Data.(type) {
	case *events.ForeignHoldingReported:
		return false
	case *events.PriceClosed:
		s := b.securities[events.SecurityID(e.Subject)]
		return s != nil && s.CloseStandsOut(newFact(0, e, 0, s.exchange.dayAt(e.Time)).Effective)
	}
	return e.Type().Scope() == events.OfSecurity
}
