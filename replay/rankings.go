package replay

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/ranks"
	"github.com/floatbook/floatbook/projections"
)

// An excerpt is the securities of a run that folds only their records, although a complete region ranks them against all.
type excerpt struct {
	source Source
	index  withIndex
	ids    []events.SecurityID
}

func completesRegion(r *events.Record) bool {
	return r.Event != nil && r.Event.Type() == (&events.RegionCompleted{}).Type()
}

// separate reports whether the run can fold only the records that are related to its securities.
// If a region is complete, it gives the book the rankings that the log's own fold made.
func (r *run) separate(source Source, q Query, related []*events.Record, clock time.Time) bool {
	others := slices.DeleteFunc(slices.Clone(related), completesRegion)
	if separable := projections.Separable(others); !separable || len(others) == len(related) {
		return separable
	}
	index, ok := source.(withIndex)
	if !ok || r.unrevised { // under other parameters or rules, the rankings may differ too
		return false
	}
	if !q.KnownAt.IsZero() {
		clock = earlier(clock, q.KnownAt)
	}
	made, ok := index.Rankings(clock)
	if !ok {
		return false
	}
	r.excerpt = &excerpt{source: source, index: index}
	for _, record := range related {
		if record.Event != nil && events.ListingOf(record.Event.Data) != nil {
			r.excerpt.ids = append(r.excerpt.ids, events.SecurityID(record.Event.Subject))
		}
	}
	r.book.ExpectRankings(made, r.excerpt.ids)
	return true
}

// foreseeRankings gives a run of only some securities the rankings that a forecast of the whole market makes through a day.
func (r *run) foreseeRankings(ctx context.Context, q Query, day calendar.Day) (err error) {
	if r.excerpt == nil || !r.book.Clock().Before(endOf(day)) || !r.book.MayRankBy(day) {
		return nil
	}
	forecast := func(day calendar.Day) (made []ranks.Ranking, err error) {
		market, all := newRun(), Query{View: q.View}
		market.since = logsEnd
		if err := market.through(ctx, r.excerpt.source, all, 0); err != nil {
			return nil, err
		}
		market.book.OnRanked(func(ranking ranks.Ranking) { made = append(made, ranking) })
		err = market.forecast(ctx, all, day)
		return made, err
	}
	var foreseen []ranks.Ranking
	// The cache is for the log's end, with no correction still to be made by an upgrade.
	if _, end, pastErr := pastEnd(r.excerpt.source); q.KnownAt.IsZero() && end != math.MaxUint64 && pastErr == nil {
		foreseen, err = r.excerpt.index.Foreseen(day, forecast)
	} else {
		foreseen, err = forecast(day)
	}
	for len(foreseen) > 0 && !foreseen[0].At.After(r.book.Clock()) { // an earlier forecast of this run has had them
		foreseen = foreseen[1:]
	}
	r.book.ExpectRankings(foreseen, r.excerpt.ids)
	return err
}
