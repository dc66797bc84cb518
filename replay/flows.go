package replay

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/levels"
	"github.com/floatbook/floatbook/projections"
)

type (
	// A Flow is what a fund must trade in one security for one day's changes.
	Flow = levels.Flow
	// A Turnover is the total of one index's flows on one day.
	Turnover = levels.Turnover
)

const defaultAUM = 1_000_000_000

// A Fund tracks an index.
type Fund struct {
	AUM events.Amount `json:"aum,omitzero" jsonschema_description:"The fund's size, in US dollars unless a currency is given. Default: 1000000000."`
	// ChangesOnly leaves out the rows of the members that are traded only to pay for the changes. The turnover still has them.
	ChangesOnly bool `json:"changes_only,omitzero" jsonschema_description:"List only the securities that change, and not the other members whose trades pay for them."`
	// NextReview ends the flows on the day by which every exchange has had the next review, unless a last day is given.
	NextReview bool `json:"next_review,omitzero" jsonschema_description:"Look only as far as the next review, and list each security's next review."`
}

// Flows is the answer to "what must a fund trade for the coming changes?".
type Flows struct {
	// Clock is the log's, from which the answer looks ahead, and To the last day that it looks at.
	Clock time.Time    `json:"clock"`
	To    calendar.Day `json:"to"`
	// AUM and every value are in Currency.
	AUM      decimal.Decimal `json:"aum"`
	Currency events.Currency `json:"currency"`
	// Rows are sorted by day and methodology, and then the largest first.
	Rows []Flow `json:"rows"`
	// Turnover has one item for each day and methodology that has a change, in the same order.
	Turnover []Turnover `json:"turnover"`
	Gaps     []IndexGap `json:"gaps"`
	// Reviews has each security's next one, by effective day, if the fund asked for the next review.
	Reviews []ComingReview `json:"reviews,omitempty"`
	// Waiting counts the events that are waiting for their security's registration.
	Waiting int `json:"waiting,omitzero"`
	Alerted
}

// FlowsTo returns the trades of a fund in each methodology's index, from the log's clock to a day or, with none, for six months
// or until a what-if's last effect. The query's securities choose rows; the index weights and the turnover are still those of the whole.
func FlowsTo(ctx context.Context, source Source, q Query, part IndexPart, fund Fund, to calendar.Day) (*Flows, error) {
	if part.Currency.IsLocal() { // a fund has one currency, and index weights are the same in all
		part.Currency = ""
	}
	to, err := lastDay(ctx, source, q.View, to)
	if err != nil {
		return nil, err
	}
	m := newMembership(source, q.whole(), part, fromClock)
	m.withReasons = true
	if err := m.fold(ctx); err != nil {
		return nil, err
	}
	answer := &Flows{
		Clock: m.clock.UTC(), To: cmp.Or(to, calendar.DayOf(m.book.Clock().UTC()).AddMonths(lookAheadMonths)),
		AUM: fund.AUM.Decimal, Currency: part.Currency.Code(),
		Rows: []Flow{}, Turnover: []Turnover{}, Gaps: []IndexGap{}, Waiting: len(m.book.Waiting()),
	}
	if fund.NextReview {
		answer.Reviews = m.nextReviews(q)
		answer.To = cmp.Or(to, endOfFirst(answer.Reviews), answer.To)
	}
	if !answer.AUM.IsPositive() {
		answer.AUM = decimal.NewFromInt(defaultAUM)
	}
	if today := calendar.DayOf(answer.Clock); answer.To < today {
		return nil, noAnswer("%s is before the log's clock, %s; for the flows of a past change, ask what was known before it", to, today)
	}
	if err := m.checkFollowed(ctx, source, q, 0); err != nil {
		return nil, err
	}
	if err := cmp.Or(answer.alertFrom(m.run, q, source), m.forecast(ctx, m.query, answer.To)); err != nil {
		return nil, err
	}
	indices, err := m.indices(ctx, answer.To)
	if err != nil {
		return nil, err
	}
	if !part.Whole() && !slices.ContainsFunc(indices, (*levels.Index).HasMembers) {
		return nil, noAnswer("the index has no constituent up to %s%s", answer.To, m.hint())
	}
	for _, x := range indices {
		rows, turnover, gaps, err := x.Flows(ctx, answer.AUM, answer.To, !fund.ChangesOnly)
		if err != nil {
			return nil, err
		}
		answer.Rows = append(answer.Rows, slices.DeleteFunc(rows, func(f Flow) bool { return !q.asksAbout(f.Security, f.Methodology) })...)
		answer.Turnover, answer.Gaps = append(answer.Turnover, turnover...), append(answer.Gaps, gaps...)
	}
	slices.SortStableFunc(answer.Rows, func(a, b Flow) int { return cmp.Compare(a.Effective, b.Effective) })
	slices.SortStableFunc(answer.Turnover, func(a, b Turnover) int { return cmp.Compare(a.Effective, b.Effective) })
	return answer, nil
}

// nextReviews lists the first review after today of each security asked about.
func (r *run) nextReviews(q Query) []ComingReview {
	counts := map[ComingReview]int{}
	for exchange, today := range r.book.Exchanges() {
		for p := range r.positions(q, exchange, projections.InForceOnly) {
			for _, review := range reviewsOf(p, r.book.Prospect(p), today, today) {
				counts[ComingReview{p.Methodology, exchange.Name(), review, 0}]++
			}
		}
	}
	reviews := slices.SortedFunc(maps.Keys(counts), func(a, b ComingReview) int {
		return cmp.Or(cmp.Compare(a.Effective, b.Effective), cmp.Compare(a.Methodology, b.Methodology), cmp.Compare(a.Calendar, b.Calendar),
			cmp.Compare(a.CutOff, b.CutOff), cmp.Compare(a.EntryCutOff, b.EntryCutOff))
	})
	for i, review := range reviews {
		reviews[i].Securities = counts[review]
	}
	return reviews
}

// endOfFirst returns the last effective day of the first review's month, since holidays and methodologies give one review several days.
func endOfFirst(reviews []ComingReview) (day calendar.Day) {
	for _, review := range reviews {
		if review.Month == reviews[0].Month {
			day = review.Effective
		}
	}
	return day
}
