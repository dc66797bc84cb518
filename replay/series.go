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

func sameFigure(a, b *decimal.Decimal) bool { return a == b || (a != nil && b != nil && a.Equal(*b)) }

func (p Point) sameFigures(other Point) bool {
	return p.Status == other.Status && p.Weight.Equal(other.Weight) && p.Forecast == other.Forecast &&
		sameFigure(p.FreeFloat, other.FreeFloat) && sameFigure(p.FOL, other.FOL) && sameFigure(p.ForeignHeld, other.ForeignHeld)
}

// A Series is the answer to "how has this security moved?".
type Series struct {
	Security events.SecurityID `json:"security"`
	// To is the last day, to which each methodology's last point holds.
	To calendar.Day `json:"to"`
	// Rows are the first day, each day on which a figure changed, and the first day of the forecast, by methodology and day.
	Rows []Point `json:"rows"`
	// Reviews are those that take effect on these days, in order of day.
	Reviews []ComingReview `json:"reviews,omitempty"`
	// Triggers has an item for each day on which a methodology's trigger changed, in order of day.
	Triggers []Trigger `json:"triggers,omitempty"`
}

// A Trigger is the foreign holding above which a review cuts a member's weight, from a day on.
type Trigger struct {
	Day         calendar.Day       `json:"day"`
	Methodology events.Methodology `json:"methodology"`
	// ForeignHeld is nil if no holding would cause a cut.
	ForeignHeld *decimal.Decimal `json:"foreign_held"`
}

// mark notes the review that takes effect on a position's day, and any change of its trigger.
func (s *Series) mark(p projections.Position, prospect *projections.Prospect, exchange calendar.Name, day calendar.Day) {
	review := ComingReview{p.Methodology, exchange, prospect.Review(day), 1}
	if review.Effective == day && p.Status != rules.Delisted && !slices.Contains(s.Reviews, review) {
		s.Reviews = append(s.Reviews, review)
	}
	var before, now *decimal.Decimal
	for _, t := range s.Triggers {
		if t.Methodology == p.Methodology {
			before = t.ForeignHeld
		}
	}
	if p.Status == rules.Member && p.Headroom != nil {
		// Every headroom is within a margin of 100% of its threshold.
		for _, t := range prospect.NearThresholds(p, rules.Margins{Headroom: decimal.NewFromInt(1)}) {
			now = cmp.Or(now, t.Holding)
		}
	}
	if !sameFigure(before, now) {
		s.Triggers = append(s.Triggers, Trigger{day, p.Methodology, now})
	}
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
		if day < from || day > cmp.Or(to, calendar.Forever) || r.book.ExchangeOf(answer.Security) != exchange.Name() {
			return
		}
		for _, p := range r.book.AppendPositions(nil, answer.Security, projections.WithoutFlags) {
			if !q.asksUnder(p.Methodology) {
				continue
			}
			prospect := r.book.Prospect(p)
			answer.mark(p, prospect, exchange.Name(), day)
			point := Point{day, p.Methodology, p.Status, p.Weight, p.FreeFloat, p.FOL, prospect.ForeignHeld(), r.isForecast(exchange, day)}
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
