package projections

import (
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/ranks"
	"github.com/floatbook/floatbook/rules"
)

// OnRanked has f called with each ranking of a region as it is made. Reading a snapshot undoes it.
func (b *Book) OnRanked(f func(ranks.Ranking)) {
	for _, m := range b.methodologies {
		if ranker, ok := m.(ranks.Ranker); ok {
			ranker.OnRanked(func(r ranks.Ranking) {
				r.At, r.Exchange = b.ending.midnight, b.ending.name
				f(r)
			})
		}
	}
}

// ExpectRankings gives a book that folds only some securities the rankings of the whole market's fold, in order.
// They replace any that it still expects. Each takes effect when the book's clock reaches the moment at which it was made.
func (b *Book) ExpectRankings(rankings []ranks.Ranking, ids []events.SecurityID) {
	b.expected, b.rankedIDs = rankings, ids
}

// adoptRankings takes the expected rankings that were made by an exchange's midnight or, with no exchange, by an instant.
func (b *Book) adoptRankings(at time.Time, exchange calendar.Name) {
	for ; len(b.expected) > 0; b.expected = b.expected[1:] {
		next := &b.expected[0]
		if next.At.After(at) || (next.At.Equal(at) && exchange != "" && next.Exchange > exchange) {
			return
		}
		if ranker, ok := b.methodology(next.Methodology).(ranks.Ranker); ok {
			ranker.AdoptRanking(*next, b.rankedIDs)
		}
	}
}

// MayRankBy reports whether a ranking that bears on the book's securities may be made between now and the end of a day.
func (b *Book) MayRankBy(day calendar.Day) bool {
	const week = 7 // by which another exchange's review may be earlier
	declared := false
	for topic := range b.market.Timelines {
		declared = declared || topic.Type == (&events.RegionCompleted{}).Type()
	}
	return declared && slices.ContainsFunc(b.registered, func(s *security) bool {
		return slices.ContainsFunc(s.tracks, func(t *track) bool {
			divider, ok := t.methodology.(rules.Divider)
			return ok && divider.Divided() && t.methodology.Timetable(new(b.contextOf(t)), s.exchange.today+1).Announced <= day+week
		})
	})
}
