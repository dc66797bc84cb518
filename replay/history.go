package replay

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/rules"
)

// A Change is a day on which a weight differs from the day before.
type Change struct {
	Effective   calendar.Day       `json:"effective"`
	Security    events.SecurityID  `json:"security"`
	Methodology events.Methodology `json:"methodology"`
	Previous    decimal.Decimal    `json:"previous"`
	Weight      decimal.Decimal    `json:"weight"`
	Announced   calendar.Day       `json:"announced"`
	Reasons     []events.RuleCode  `json:"reasons"`
	Causes      []events.Cause     `json:"causes"`
	Provisional bool               `json:"provisional"`
	// Forecast says that the change has not been announced: it is what follows if nothing more is learned.
	Forecast bool `json:"forecast"`
}

func changeOf(n *events.Notice, forecast bool) Change {
	d := n.Data
	return Change{d.Effective, n.Subject, d.Methodology, d.Previous, d.Weight, d.Announced, d.Reasons, d.Causes, d.Provisional, forecast}
}

// announcedOf lists the changes of a position that subscribers have been told are coming.
func announcedOf(p projections.Position, prospect *projections.Prospect) []Change {
	changes := []Change{}
	for _, c := range prospect.Announced() {
		changes = append(changes, Change{
			c.Day, p.Security, p.Methodology, c.Previous, c.Weight, c.Announced, c.Reasons, rules.Causes(c.Causes), prospect.Provisional(c.Day), false,
		})
	}
	return changes
}

// History is the answer to "when did the weights change?".
type History struct {
	// Rows are sorted by day, security and methodology.
	Rows     []Change              `json:"rows"`
	Warnings []projections.Warning `json:"warnings,omitempty"`
	// Waiting counts the events that were still waiting for their security's registration.
	Waiting int `json:"waiting,omitzero"`
	Alerted
}

// HistoryOf returns the changes effective from one day to another. With to zero, it ends at the log's clock.
func HistoryOf(ctx context.Context, source Source, q Query, from, to calendar.Day) (*History, error) {
	if err := checkRange(from, to); err != nil {
		return nil, err
	}
	to, err := lastDay(ctx, source, q.View, to)
	if err != nil {
		return nil, err
	}
	answer, r := &History{Rows: []Change{}}, newRun()
	r.ownOnly = true
	if from != 0 {
		r.since = startOf(from)
	}
	r.onNotice = func(n *events.Notice) {
		if d := n.Data; n.Type == events.WeightEffective && d.Effective >= from && d.Effective <= cmp.Or(to, calendar.Forever) {
			answer.Rows = append(answer.Rows, changeOf(n, r.forecasting))
		}
	}
	if err := r.through(ctx, source, q, to); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(answer.Rows, func(c Change) bool { return c.Forecast }) {
		announced, err := announcedIn(ctx, source, q)
		if err != nil {
			return nil, err
		}
		for i, c := range answer.Rows {
			answer.Rows[i].Forecast = c.Forecast && announced.lacks(c)
		}
	}
	if err := cmp.Or(sortAndNameCauses(answer.Rows, source), answer.alertFrom(r, q, source)); err != nil {
		return nil, err
	}
	answer.Warnings = slices.DeleteFunc(r.warnings, func(w projections.Warning) bool { return w.Day < from })
	answer.Waiting = r.waiting(q)
	return answer, r.checkFollowed(ctx, source, q, to)
}
