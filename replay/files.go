package replay

import (
	"cmp"
	"context"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/levels"
	"github.com/floatbook/floatbook/rules"
)

// changesDays is how many business days ahead the day's list of changes looks.
const changesDays = 5

// An IndexChange is how an index's holding of a security differs from the day before.
type IndexChange = levels.Change

// A ProFormaConstituent is a member of an index as the coming review will leave it.
type ProFormaConstituent struct {
	Constituent
	Review calendar.Month `json:"review"`
	// Forecast says that the review has not been announced.
	Forecast bool `json:"forecast"`
}

// Files is what an index provider delivers at the end of a day. Each list is sorted by methodology,
// and then the largest first or, for the changes, by day. All are valued at the day's closes and rates.
type Files struct {
	AsOf calendar.Day `json:"as_of"`
	// Forecast says that the day is past the log's clock.
	Forecast bool `json:"forecast"`
	// Close has the constituents of the day. Open has those of the next day on which a member's market
	// is open, with the closes adjusted for that day's corporate actions.
	Close []Constituent `json:"close"`
	Open  []Constituent `json:"open"`
	// Changes are those of the next five business days at each security's exchange.
	Changes  []IndexChange         `json:"changes"`
	ProForma []ProFormaConstituent `json:"pro_forma"`
	Gaps     []IndexGap            `json:"gaps"`
	// Waiting counts the events that were still waiting for their security's registration.
	Waiting int `json:"waiting,omitzero"`
	Alerted
}

// FilesOn returns the files of a day, by default that of the log's clock. The query's securities choose rows.
//
// A past day's files use only what was known as it ended, so they never change and show nothing before its time.
// A view with KnownAt, or a what-if with events, is read to its own end instead.
func FilesOn(ctx context.Context, source Source, q Query, part IndexPart, day calendar.Day) (*Files, error) {
	m := newMembership(source, q.whole(), part, cmp.Or(day, fromClock))
	m.withReasons = true
	if whatIf, ok := source.(*WhatIf); q.KnownAt.IsZero() && (!ok || len(whatIf.Added) == 0) {
		m.lastDay = day
	}
	// Which days the files are of is known only at the view's end.
	wanted, byPart := map[calendar.Day]bool{}, m.placeOn
	m.placeOn = func(ended calendar.Day) bool {
		return byPart(ended) || wanted[ended] || (len(wanted) == 0 && ended >= m.first)
	}
	if err := m.fold(ctx); err != nil {
		return nil, err
	}
	day, m.latest = m.first, min(m.latest, m.first)
	answer := &Files{
		AsOf: day, Forecast: m.isAhead(day), Waiting: len(m.book.Waiting()),
		Close: []Constituent{}, Open: []Constituent{}, Changes: []IndexChange{}, ProForma: []ProFormaConstituent{}, Gaps: []IndexGap{},
	}
	if err := cmp.Or(m.checkFollowed(ctx, source, q, 0), answer.alertFrom(m.run, q, source)); err != nil {
		return nil, err
	}

	wanted[day] = true
	until, reviews := day, map[events.Methodology]rules.Review{}
	for exchange := range m.book.Exchanges() {
		wanted[exchange.WeekdaysOnly().After(day, 1)] = true
		until = max(until, exchange.WeekdaysOnly().After(day, changesDays))
	}
	for _, methodology := range m.methodologies() {
		review := m.nextReview(methodology, day)
		reviews[methodology], wanted[review.Effective], until = review, true, max(until, review.Effective)
	}
	if err := m.forecast(ctx, m.query, until); err != nil {
		return nil, err
	}
	indices, err := m.indices(ctx, until)
	if err != nil {
		return nil, err
	}
	for _, x := range indices {
		answer.add(x, q, reviews[x.Methodology], reviews[x.Methodology].Announced >= m.clockDay())
	}
	if len(answer.Close)+len(answer.Open)+len(answer.Changes)+len(answer.ProForma)+len(answer.Gaps) == 0 {
		return nil, noAnswer("nothing that was asked about is a constituent on %s, or about to become one%s", day, m.hint())
	}
	return answer, nil
}

func (f *Files) add(x *levels.Index, q Query, review rules.Review, unannounced bool) {
	told := map[IndexGap]bool{}
	on := func(day calendar.Day) []Constituent {
		members, gaps := x.Constituents(day, f.AsOf)
		for _, gap := range gaps {
			if !told[gap] {
				told[gap], f.Gaps = true, append(f.Gaps, gap)
			}
		}
		return slices.DeleteFunc(members, func(c Constituent) bool { return !q.asksAbout(c.Security, c.Methodology) })
	}
	f.Close, f.Open = append(f.Close, on(f.AsOf)...), append(f.Open, on(x.NextOpen(f.AsOf))...)
	if review.Effective != 0 {
		for _, c := range on(review.Effective) {
			f.ProForma = append(f.ProForma, ProFormaConstituent{c, review.Month, unannounced})
		}
	}
	for _, c := range x.Changes(f.AsOf, changesDays) {
		if q.asksAbout(c.Security, c.Methodology) {
			f.Changes = append(f.Changes, c)
		}
	}
}

// nextReview returns the first review that comes into force after a day, with the days of the exchange that is last to have it.
func (m *membership) nextReview(methodology events.Methodology, day calendar.Day) (next rules.Review) {
	for _, prospect := range m.timetables(methodology, day+1) {
		switch review := prospect.Review(day + 1); {
		case review.Effective <= day:
		case next.Effective == 0 || review.Month < next.Month:
			next = review
		case review.Month == next.Month:
			next.Announced, next.Effective = max(next.Announced, review.Announced), max(next.Effective, review.Effective)
		}
	}
	return next
}
