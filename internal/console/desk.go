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

// The desk shows the top of each list, and links to the rest.
const (
	deskTrades = 10
	deskRows   = 5
)

// A desk is what an analyst wants first in the morning. It keeps only the rows that it shows.
type desk struct {
	// Next is the first review to take effect, and Until the day by which every exchange has had that month's.
	Next  *replay.ComingReview
	Until calendar.Day
	Today calendar.Day
	To    calendar.Day

	AUM      decimal.Decimal
	Turnover []replay.Turnover
	// Rises and Falls count the changes of weight up to Until, and Unpriced the trades that cannot be valued.
	Rises, Falls, Trades, Unpriced  int
	Later, Watched, Alerts, Waiting int
	FirstAlerts                     []replay.Alert

	trades *sheet[replay.Flow]
	later  *sheet[replay.Change]
	watch  *sheet[replay.Watch]
}

// askDesk puts two queries to the whole market, and both start from a snapshot. The second forecasts only up to the next review.
func askDesk(ctx context.Context, log replay.Source, _ query.Point, request query.UpcomingRequest) (*desk, error) {
	ahead, err := query.Upcoming.From(ctx, log, request)
	if err != nil {
		return nil, err
	}
	d := &desk{Today: calendar.DayOf(ahead.Clock), To: ahead.To, Until: ahead.To, Watched: len(ahead.Watch), Alerts: len(ahead.Alerts), Waiting: ahead.Waiting}
	for _, r := range ahead.Reviews {
		if d.Next = cmp.Or(d.Next, &r); r.Month == d.Next.Month {
			d.Until = r.Effective
		}
	}
	var later []replay.Change
	for _, c := range ahead.Rows {
		switch {
		case c.Effective > d.Until:
			later = append(later, c)
		case c.Weight.GreaterThan(c.Previous):
			d.Rises++
		default:
			d.Falls++
		}
	}
	d.Later, d.FirstAlerts = len(later), first(ahead.Alerts, deskRows)
	later = largest(later, deskRows, func(c replay.Change) decimal.Decimal { return c.Weight.Sub(c.Previous) })
	d.later = newSheet(changeLayout, later, "security", "change", "weight", "effective", "reasons")
	d.watch = newSheet(watchLayout, first(ahead.Watch, deskRows), "security", "value_at_stake", "weight_at_stake", "finding")

	request.To = d.Until
	flows, err := query.Flows.From(ctx, log, query.FlowsRequest{UpcomingRequest: request, Fund: replay.Fund{ChangesOnly: true}})
	if err != nil {
		return nil, err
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
	TopTrades, TopLater, TopWatch *table
	// Onward is the page's address without a day, since the desk is always of the log's clock.
	Onward address
}

func (c *console) showDesk(v *visit) (*deskPage, error) {
	d, err := c.desks.get(v, query.UpcomingRequest{Scope: query.Scope{ReadOptions: v.View}})
	if err != nil {
		return nil, err
	}
	v.Title = "Desk for " + d.Today.UTC().Format("Monday 2 January 2006")
	here := v.Here.Without("as_of")
	return &deskPage{
		desk: d, Onward: here,
		TopTrades: d.trades.whole(here, "The largest changes", "No change is announced or forecast up to "+d.Until.String()+"."),
		TopLater:  d.later.whole(here, "Later changes", "No later change of weight is announced or forecast up to "+d.To.String()+"."),
		TopWatch:  d.watch.whole(here, "Near a threshold", noneWatched),
	}, nil
}
