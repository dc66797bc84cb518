package console

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/replay"
)

const (
	// The desk shows the top of each list, and links to the rest.
	deskTrades = 10
	deskRows   = 5
	// mostAtOnce is the largest market whose outlook comes with the page. That of a larger one follows it, because it takes longer than all the rest.
	mostAtOnce = 3000
)

// A desk is what an analyst wants first in the morning. It keeps only the rows that it shows.
type desk struct {
	// Next is the first review to take effect, and Until the day by which every exchange has had that month's.
	Next         *replay.ComingReview
	Today, Until calendar.Day

	AUM      decimal.Decimal
	Turnover []replay.Turnover
	// Rises and Falls count the changes of weight up to Until, and Unpriced the trades that cannot be valued.
	Rises, Falls, Trades, Unpriced int
	Alerts, Waiting                int
	FirstAlerts                    []replay.Alert

	securities int
	trades     *sheet[replay.Flow]
}

// askDesk puts one query to the whole market. It starts from a snapshot, and forecasts only up to the next review.
func askDesk(ctx context.Context, log replay.Source, _ query.Point, request query.UpcomingRequest) (*desk, error) {
	flows, err := query.Flows.From(ctx, log, query.FlowsRequest{UpcomingRequest: request, Fund: replay.Fund{ChangesOnly: true, NextReview: true}})
	if err != nil {
		return nil, err
	}
	d := &desk{Today: calendar.DayOf(flows.Clock), Until: flows.To, Alerts: len(flows.Alerts), FirstAlerts: first(flows.Alerts, deskRows), Waiting: flows.Waiting}
	for _, r := range flows.Reviews {
		d.Next, d.securities = cmp.Or(d.Next, &r), d.securities+r.Securities
	}
	for _, f := range flows.Rows {
		switch f.Weight.Cmp(f.PreviousWeight) {
		case 1:
			d.Rises++
		case -1:
			d.Falls++
		}
	}
	d.takeFlows(flows)
	return d, nil
}

// takeFlows ranks the trades by money. Those that have no price follow, by their change of weight.
func (d *desk) takeFlows(flows *replay.Flows) {
	var priced, unpriced []replay.Flow
	for _, f := range flows.Rows {
		if f.Value == nil {
			unpriced = append(unpriced, f)
		} else {
			priced = append(priced, f)
		}
	}
	d.AUM, d.Trades, d.Unpriced = flows.AUM, len(flows.Rows), len(unpriced)
	priced = largest(priced, deskTrades, func(f replay.Flow) decimal.Decimal { return *f.Value })
	unpriced = largest(unpriced, deskTrades-len(priced), func(f replay.Flow) decimal.Decimal { return f.Weight.Sub(f.PreviousWeight) })
	d.trades = newSheet(flowLayout, append(priced, unpriced...), "security", "name", "trade", "change", "previous_weight", "weight", "days_of_volume",
		"reasons", "methodology", "effective", "stage")
	traded := slices.DeleteFunc(flows.Turnover, func(t replay.Turnover) bool { return t.OneWay.IsZero() })
	d.Turnover = largest(traded, deskRows, func(t replay.Turnover) decimal.Decimal { return t.OneWay })
}

// first returns a copy, so that the rest of a long list can be freed.
func first[Row any](rows []Row, most int) []Row { return slices.Clone(rows[:min(len(rows), most)]) }

// largest returns the rows with the largest figures of either sign, in order. Ties keep their order.
func largest[Row any](rows []Row, most int, figure func(Row) decimal.Decimal) []Row {
	var top []Row
	var sizes []decimal.Decimal
	for _, row := range rows {
		size, place := figure(row).Abs(), len(top)
		for place > 0 && size.GreaterThan(sizes[place-1]) {
			place--
		}
		if place < most {
			top, sizes = first(slices.Insert(top, place, row), most), first(slices.Insert(sizes, place, size), most)
		}
	}
	return top
}

// Days counts the days to the next review.
func (d *desk) Days() int { return int(d.Next.Effective - d.Today) }

// Changes counts the changes of weight up to the next review.
func (d *desk) Changes() int { return d.Rises + d.Falls }

type deskPage struct {
	*desk
	TopTrades *table
	// Outlook is nil if it is left to follow the page.
	Outlook *outlook
	// Onward is the page's address without a day, since the desk is always of the log's clock.
	Onward address
}

// An outlook is the part of the desk that needs a forecast of six months.
type outlook struct {
	To                 calendar.Day
	Watched            int
	TopWatch, TopLater *table
}

func (c *console) showDesk(v *visit) (*deskPage, error) {
	request := query.UpcomingRequest{Scope: query.Scope{ReadOptions: v.View}}
	d, err := c.desks.get(v, request)
	if err != nil {
		return nil, err
	}
	v.Title = "Desk for " + d.Today.UTC().Format("Monday 2 January 2006")
	here := v.Here.Without("as_of").With("at", pin(v.Point))
	p := &deskPage{desk: d, Onward: here, TopTrades: d.trades.whole(here, "The largest changes", "No change is announced or forecast up to "+d.Until.String()+".")}
	if d.securities > mostAtOnce && v.Here.Get("outlook") == "" {
		return p, nil
	}
	point := v.Point
	ahead, err := c.upcoming.get(v, request)
	if err != nil {
		return nil, err
	}
	v.Point = point // the header names the earlier of the two
	later := slices.DeleteFunc(slices.Clone(ahead.Rows), func(c replay.Change) bool { return c.Effective <= d.Until })
	later = largest(later, deskRows, func(c replay.Change) decimal.Decimal { return c.Weight.Sub(c.Previous) })
	p.Outlook = &outlook{
		To: ahead.To, Watched: len(ahead.Watch),
		TopWatch: newSheet(watchLayout, first(ahead.Watch, deskRows), "security", "value_at_stake", "weight_at_stake", "finding").
			whole(here, "Near a threshold", noneWatched),
		TopLater: newSheet(changeLayout, later, "security", "change", "weight", "effective", "reasons").
			whole(here, "Later changes", "No later change of weight is announced or forecast up to "+ahead.To.String()+"."),
	}
	return p, nil
}
