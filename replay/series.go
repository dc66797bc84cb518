package replay

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// A Point is a security's figures under one methodology from a day on. Those that do not apply are nil.
type Point struct {
	Day         calendar.Day       `json:"day"`
	Methodology events.Methodology `json:"methodology"`
	Status      rules.Status       `json:"status"`
	Weight      decimal.Decimal    `json:"weight"`
	FreeFloat   *decimal.Decimal   `json:"free_float"`
	FOL         *decimal.Decimal   `json:"fol"`
	ForeignHeld *decimal.Decimal   `json:"foreign_held"`
	Forecast    bool               `json:"forecast"`
}

func (p Point) sameFigures(other Point) bool {
	same := func(a, b *decimal.Decimal) bool { return a == b || (a != nil && b != nil && a.Equal(*b)) }
	return p.Status == other.Status && p.Weight.Equal(other.Weight) && p.Forecast == other.Forecast &&
		same(p.FreeFloat, other.FreeFloat) && same(p.FOL, other.FOL) && same(p.ForeignHeld, other.ForeignHeld)
}

// A Series is the answer to "how has this security moved?".
type Series struct {
	Security events.SecurityID `json:"security"`
	// To is the last day, to which each methodology's last point holds.
	To calendar.Day `json:"to"`
	// Rows are the first day, each day on which a figure changed, and the first day of the forecast, by methodology and day.
	Rows []Point `json:"rows"`
}

// SeriesOf follows the query's one security from one day to another. With to zero, it ends at the log's clock.
func SeriesOf(ctx context.Context, source Source, q Query, from, to calendar.Day) (*Series, error) {
	if len(q.Securities) != 1 {
		return nil, badQuery("name one security to follow")
	}
	if err := checkRange(from, to); err != nil {
		return nil, err
	}
	answer, r := &Series{Security: q.Securities[0], Rows: []Point{}}, newRun()
	r.ownOnly = true
	if from != 0 {
		r.since = startOf(from)
	}
	last := map[events.Methodology]Point{}
	read := func(exchange *calendar.Calendar, day calendar.Day) {
		if day < from || day > cmp.Or(to, calendar.Forever) {
			return
		}
		for p := range r.positions(q, exchange) {
			point := Point{day, p.Methodology, p.Status, p.Weight, p.FreeFloat, p.FOL, r.book.Prospect(p).ForeignHeld(), r.isForecast(exchange, day)}
			answer.To = day
			if !point.sameFigures(last[p.Methodology]) {
				last[p.Methodology], answer.Rows = point, append(answer.Rows, point)
			}
		}
	}
	r.book.OnDayEnd(read)
	if err := r.through(ctx, source, q, to); err != nil {
		return nil, err
	}
	for exchange, today := range r.book.Exchanges() {
		read(exchange, today)
	}
	if err := r.checkFollowed(ctx, source, q, to); err != nil {
		return nil, err
	}
	if len(answer.Rows) == 0 {
		return nil, noAnswer("there is no data for %.300q on those days; with no last day they end at the log's clock", answer.Security)
	}
	slices.SortStableFunc(answer.Rows, func(a, b Point) int { return cmp.Compare(a.Methodology, b.Methodology) })
	return answer, nil
}
