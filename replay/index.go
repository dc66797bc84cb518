package replay

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/levels"
)

type (
	// An IndexPart chooses an index: its countries, regions, markets, size segments and industries, its cap and its currency.
	IndexPart = levels.Part
	// An IndexLevel is an index at the close of one day.
	IndexLevel = levels.Level
	// A Constituent is a member of an index, with its value.
	Constituent = levels.Constituent
	// An IndexGap is a run of days on which a price, rate or tax was wanting.
	IndexGap = levels.Gap
	// An IndexWant is a kind of gap.
	IndexWant = levels.Want
)

// DefaultBaseLevel is an index's level on its base day.
const DefaultBaseLevel = 1000

// An IndexBase is where the levels start.
type IndexBase struct {
	// BaseDay is the day of the first level or, if it has none, the next day that has.
	BaseDay   calendar.Day  `json:"base_day,omitzero" jsonschema_description:"The day of the base level. Default: the first on which a constituent has a value."`
	BaseLevel events.Amount `json:"base_level,omitzero" jsonschema_description:"The level on the base day. Default: 1000."`
}

// IndexLevels is the answer to "how has the index moved?".
type IndexLevels struct {
	// Rows are sorted by day and methodology.
	Rows []IndexLevel `json:"rows"`
	// Gaps are all those since the base day, for each level rests on the ones before.
	Gaps []IndexGap `json:"gaps"`
	// Waiting counts the events that were still waiting for their security's registration.
	Waiting int `json:"waiting,omitzero"`
	Alerted
}

// LevelsOf returns the daily levels of one index for each methodology, made of the query's securities.
// They end at the log's clock and, with to zero, at the last close.
//
// Weights and index shares are those that were in force. Prices, rates, taxes and corporate
// actions count from their effective days, however late in the view they came.
func LevelsOf(ctx context.Context, source Source, q Query, part IndexPart, base IndexBase, from, to calendar.Day) (*IndexLevels, error) {
	if err := cmp.Or(checkRange(from, to), checkRange(base.BaseDay, to)); err != nil {
		return nil, err
	}
	m := newMembership(source, q, part, base.BaseDay)
	m.startAtEnd()
	if err := m.fold(ctx); err != nil {
		return nil, err
	}
	if part.ByPlace() {
		m.placeToday()
	}
	indices, err := m.indices(ctx, m.today())
	if err != nil {
		return nil, err
	}
	if base.BaseLevel.IsZero() {
		base.BaseLevel.Decimal = decimal.NewFromInt(DefaultBaseLevel)
	}
	answer := &IndexLevels{Rows: []IndexLevel{}, Gaps: []IndexGap{}, Waiting: len(m.book.Waiting())}
	var last calendar.Day
	for _, x := range indices {
		levels, gaps, err := x.Levels(ctx, base.BaseLevel.Decimal, base.BaseDay, min(cmp.Or(to, calendar.Forever), m.today()), to == 0)
		if err != nil {
			return nil, err
		}
		if n := len(levels); n > 0 {
			last = max(last, levels[n-1].Day)
		}
		answer.Rows = append(answer.Rows, slices.DeleteFunc(levels, func(l IndexLevel) bool { return l.Day < from })...)
		answer.Gaps = append(answer.Gaps, gaps...)
	}
	slices.SortStableFunc(answer.Rows, func(a, b IndexLevel) int { return cmp.Compare(a.Day, b.Day) })
	if last != 0 && last < from {
		return nil, noAnswer("the index's last level is that of %s, which is before %s", last, from)
	}
	if len(answer.Rows)+len(answer.Gaps) == 0 {
		return nil, noAnswer("the index has no level on those days: one needs a constituent with a close, on a weekday by the log's clock, %s%s", m.today(), m.hint())
	}
	return answer, answer.alertFrom(m.run, q, source)
}

// Constituents is the answer to "what was in the index on this day?".
type Constituents struct {
	AsOf calendar.Day `json:"as_of"`
	// Forecast says that the day is past the log's clock: these are the coming members at the latest prices.
	Forecast bool `json:"forecast"`
	// Rows are sorted by methodology, and then the largest first.
	Rows []Constituent `json:"rows"`
	Gaps []IndexGap    `json:"gaps"`
	// Waiting counts the events that were still waiting for their security's registration.
	Waiting int `json:"waiting,omitzero"`
	Alerted
}

// ConstituentsOn returns the members of each methodology's index on a day, by default that of the log's clock.
// The query's securities choose rows; their index weights are still parts of the whole.
func ConstituentsOn(ctx context.Context, source Source, q Query, part IndexPart, day calendar.Day) (*Constituents, error) {
	m := newMembership(source, q.whole(), part, cmp.Or(day, fromClock))
	if !part.Capped() {
		m.placeOn = func(calendar.Day) bool { return false }
	}
	m.alsoPlaceOn(day)
	if err := m.fold(ctx); err != nil {
		return nil, err
	}
	if day != 0 {
		if err := m.forecast(ctx, m.query, day); err != nil {
			return nil, err
		}
	}
	if err := m.checkFollowed(ctx, source, q, 0); err != nil {
		return nil, err
	}
	m.placeToday()
	answer := &Constituents{AsOf: cmp.Or(day, m.today()), Rows: []Constituent{}, Gaps: []IndexGap{}, Waiting: len(m.book.Waiting())}
	answer.Forecast = m.isAhead(answer.AsOf)
	indices, err := m.indices(ctx, answer.AsOf)
	if err != nil {
		return nil, err
	}
	for _, x := range indices {
		members, gaps := x.Constituents(answer.AsOf, answer.AsOf)
		members = slices.DeleteFunc(members, func(c Constituent) bool { return !q.asksAbout(c.Security, c.Methodology) })
		answer.Rows, answer.Gaps = append(answer.Rows, members...), append(answer.Gaps, gaps...)
	}
	if len(answer.Rows)+len(answer.Gaps) == 0 {
		if len(q.Securities) == 0 {
			return nil, noAnswer("the index has no constituent on %s%s", answer.AsOf, m.hint())
		}
		return nil, noAnswer("none of the securities asked about is a constituent on %s%s", answer.AsOf, m.hint())
	}
	return answer, answer.alertFrom(m.run, q, source)
}

// whole returns the query for all securities. A member's index weight depends on all the others.
func (q Query) whole() Query {
	q.Securities = nil
	return q
}
