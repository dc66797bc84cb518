package replay

import (
	"cmp"
	"context"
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
	Alerted
}

// WeightsOn returns the weights in force on a day, which is each exchange's own.
// With no day they are those at the log's clock, and AsOf is the latest exchange's day.
func WeightsOn(ctx context.Context, source Source, q Query, day calendar.Day) (*Weights, error) {
	answer, r := &Weights{}, newRun()
	r.need = (need{ownOnly: true, since: logsEnd})
	if day != 0 {
		r.since = startOf(day + 1)
	}
	var rows []*Weight // a market's are quicker to gather and sort than the weights themselves
	seen, err := r.glance(ctx, source, q, day, func(exchange *calendar.Calendar, today calendar.Day) {
		for p := range r.positions(q, exchange, projections.InFull) {
			answer.AsOf = max(answer.AsOf, today)
			rows = append(rows, &Weight{p, r.isForecast(exchange, today)})
		}
		answer.gather(r, q, exchange, today)
	})
	if err == nil {
		err = rankAndName(answer.Alerts, source)
	}
	if err != nil {
		return nil, err
	}
	slices.SortFunc(rows, func(a, b *Weight) int {
		return cmp.Or(cmp.Compare(a.Security, b.Security), cmp.Compare(a.Methodology, b.Methodology))
	})
	answer.Rows = slices.Grow(answer.Rows, len(rows))
	for _, row := range rows {
		answer.Rows = append(answer.Rows, *row)
	}
	answer.Waiting = seen.waiting
	return answer, q.elaborate(ctx, source, q.checkAnswered(day, func(id events.SecurityID) bool {
		return slices.ContainsFunc(answer.Rows, func(w Weight) bool { return id == "" || w.Security == id })
	}))
}
