package replay

import (
	"context"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/internal/calc/alerts"
)

// An Alert is something that looks wrong in a security's data.
type Alert = alerts.Alert

// Alerts is the answer to "what looks wrong in the data?".
type Alerts struct {
	AsOf calendar.Day `json:"as_of"`
	// Rows have the most weight at stake first.
	Rows []Alert `json:"rows"`
	// Waiting counts the events that were still waiting for their security's registration.
	Waiting int `json:"waiting,omitzero"`
}

// AlertsOn returns the alerts that stand as a day ends or, with none, at the log's clock.
func AlertsOn(ctx context.Context, source Source, q Query, day calendar.Day) (*Alerts, error) {
	answer, r := &Alerts{AsOf: day, Rows: []Alert{}}, newRun()
	r.need = need{ownOnly: true, since: logsEnd}
	if day != 0 {
		r.since = startOf(day + 1)
	}
	seen, err := r.glance(ctx, source, q, day, func(exchange *calendar.Calendar, today calendar.Day) {
		asked := func(id events.SecurityID) bool { return r.book.ExchangeOf(id) == exchange.Name() }
		if len(q.Securities) == 0 || slices.ContainsFunc(q.Securities, asked) {
			answer.AsOf = max(answer.AsOf, today)
		}
		answer.Rows = append(answer.Rows, r.alertsAt(q, exchange)...)
	})
	if err != nil {
		return nil, err
	}
	if err := q.elaborate(ctx, source, seen.unknown); err != nil {
		return nil, err
	}
	answer.Waiting = seen.waiting
	return answer, rankAndName(answer.Rows, source)
}

// alertsAt returns the alerts of the securities asked about at an exchange, as they stand.
func (r *run) alertsAt(q Query, exchange *calendar.Calendar) []Alert {
	const atOnce = 256
	ids := slices.Compact(slices.Sorted(slices.Values(q.Securities)))
	if len(ids) == 0 {
		ids = slices.Collect(r.book.Securities(exchange.Name()))
	}
	of := func(some []events.SecurityID) (found []Alert) {
		for _, id := range some {
			if r.book.ExchangeOf(id) == exchange.Name() {
				found = append(found, r.book.Alerts(id, q.Methodologies...)...)
			}
		}
		return found
	}
	return slices.Concat(slices.Collect(parallel.Map(slices.Chunk(ids, atOnce), of))...)
}

func rankAndName(list []Alert, source Source) error {
	alerts.Sort(list)
	for _, a := range list {
		if err := nameCauses(a.Events, source); err != nil {
			return err
		}
	}
	return nil
}

// Alerted is the part of an answer that says what looks wrong in the data of the securities asked about.
type Alerted struct {
	// Alerts have the most weight at stake first.
	Alerts []Alert `json:"alerts,omitempty"`
}

// Doubts returns the alerts, whatever the type of the answer.
func (a *Alerted) Doubts() []Alert { return a.Alerts }

// Doubts returns the alerts of all the explanations, each once.
func (e *Explanations) Doubts() (all []Alert) {
	for i := range e.Rows {
		for _, a := range e.Rows[i].Alerts {
			if !slices.ContainsFunc(all, func(other Alert) bool { return other.String() == a.String() }) {
				all = append(all, a)
			}
		}
	}
	return all
}

// gather adds the alerts at an exchange on its day.
func (a *Alerted) gather(r *run, q Query, exchange *calendar.Calendar, today calendar.Day) {
	a.Alerts = append(a.Alerts, r.withoutForecastAges(r.alertsAt(q, exchange), exchange, today)...)
}

// withoutForecastAges drops the alerts of age on a day past the log's clock, for a forecast assumes that nothing more is learned.
func (r *run) withoutForecastAges(found []Alert, exchange *calendar.Calendar, today calendar.Day) []Alert {
	forecast := r.isForecast(exchange, today)
	return slices.DeleteFunc(found, func(a Alert) bool { return forecast && a.Code.IsAge() })
}

// alertFrom takes the alerts at every exchange, as a run has left them.
func (a *Alerted) alertFrom(r *run, q Query, source Source) error {
	for exchange, today := range r.book.Exchanges() {
		a.gather(r, q, exchange, today)
	}
	return rankAndName(a.Alerts, source)
}
