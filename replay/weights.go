package replay

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
)

// A Weight is a position on the day asked about.
type Weight struct {
	projections.Position
	// Forecast says that the day is past the log's clock: this is what follows if nothing more is learned.
	Forecast bool `json:"forecast"`
}

// Weights is the answer to "what were the weights on this day?".
type Weights struct {
	AsOf calendar.Day `json:"as_of"`
	// Rows are sorted by security and methodology.
	Rows []Weight `json:"rows"`
	// Waiting counts the events that were still waiting for their security's registration.
	Waiting int `json:"waiting,omitzero"`
}

// WeightsOn returns the weights in force on a day, which is each exchange's own.
func WeightsOn(ctx context.Context, source Source, q Query, day calendar.Day) (*Weights, error) {
	answer, r := &Weights{AsOf: day}, newRun()
	r.book.OnDayEnd(func(exchange *calendar.Calendar, ended calendar.Day) {
		if ended != day {
			return
		}
		forecast := r.forecasting && r.clock.Before(exchange.Start(day))
		for id := range r.book.Securities(exchange.Name()) {
			if len(q.Securities) > 0 && !slices.Contains(q.Securities, id) {
				continue
			}
			for _, p := range r.book.Positions(id) {
				if q.asksAbout(id, p.Methodology) {
					answer.Rows = append(answer.Rows, Weight{p, forecast})
				}
			}
		}
	})
	if err := r.through(ctx, source, q, day); err != nil {
		return nil, err
	}
	slices.SortFunc(answer.Rows, func(a, b Weight) int {
		return cmp.Or(cmp.Compare(a.Security, b.Security), cmp.Compare(a.Methodology, b.Methodology))
	})
	answer.Waiting = len(r.book.Waiting())
	return answer, q.checkAnswered(day, func(id events.SecurityID) bool {
		return slices.ContainsFunc(answer.Rows, func(w Weight) bool { return id == "" || w.Security == id })
	})
}

// checkAnswered asks whether the answer knows each security asked about or, with the empty id, any at all.
func (q Query) checkAnswered(day calendar.Day, knows func(events.SecurityID) bool) error {
	scope := ""
	if len(q.Methodologies) > 0 {
		scope = fmt.Sprintf(" under %s", q.Methodologies)
	}
	if day != 0 {
		scope += " by " + day.String()
	}
	for _, id := range q.Securities {
		if !knows(id) {
			return noAnswer("security %.300q is unknown: nothing with that id was registered%s; ids are exact, letter case and leading zeros included", id, scope)
		}
	}
	if !knows("") {
		return noAnswer("there is no data: no security was registered%s", scope)
	}
	return nil
}
