package replay

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/rules"
)

// lookAheadMonths reaches the quarterly review that first reads a fact of today, whichever day that is.
const lookAheadMonths = 6

// Upcoming is the answer to "what comes next?".
type Upcoming struct {
	// Clock is the log's, from which the answer looks ahead, and To the last day that it looks at.
	Clock time.Time    `json:"clock"`
	To    calendar.Day `json:"to"`
	// Rows are sorted by day, security and methodology. One that is not a forecast has been announced.
	Rows []Change `json:"rows"`
	// Shares are the announced changes of index shares, in the same order.
	Shares []SharesChange `json:"shares"`
	// Segments are the announced changes of size segment, in the same order.
	Segments []SegmentChange `json:"segments"`
	// Reviews are sorted by effective day, methodology and calendar.
	Reviews []ComingReview `json:"reviews"`
	// Watch is sorted by security and methodology.
	Watch []Watch `json:"watch"`
	// Waiting counts the events that are waiting for their security's registration.
	Waiting int `json:"waiting,omitzero"`
}

// A ComingReview is the timetable of a review at one exchange, and the number of securities that it concerns.
type ComingReview struct {
	Methodology events.Methodology `json:"methodology"`
	Calendar    calendar.Name      `json:"calendar"`
	rules.Review
	Securities int `json:"securities"`
}

// UpcomingTo looks ahead from the log's clock to a day or, with none, for six months.
func UpcomingTo(ctx context.Context, source Source, q Query, to calendar.Day) (*Upcoming, error) {
	answer, r := &Upcoming{Rows: []Change{}, Shares: []SharesChange{}, Segments: []SegmentChange{}, Reviews: []ComingReview{}}, newRun()
	r.need = need{ownOnly: true, since: logsEnd}
	type dated struct {
		line
		day calendar.Day
	}
	announced := map[dated]Change{}
	r.onNotice = func(n *events.Notice) {
		if n.Type != events.WeightEffective || !r.forecasting || n.Data.Effective > cmp.Or(answer.To, to, calendar.Forever) {
			return
		}
		if told, found := announced[dated{line{n.Subject, n.Data.Methodology}, n.Data.Effective}]; !found || !told.Weight.Equal(n.Data.Weight) {
			answer.Rows = append(answer.Rows, changeOf(n, true))
		}
	}
	if err := r.through(ctx, source, q, 0); err != nil {
		return nil, err
	}
	if err := r.checkFollowed(ctx, source, q, 0); err != nil {
		return nil, err
	}
	answer.Clock, answer.Waiting = r.clock.UTC(), r.waiting(q)
	answer.To = cmp.Or(to, calendar.DayOf(r.book.Clock().UTC()).AddMonths(lookAheadMonths))
	if today := calendar.DayOf(answer.Clock); answer.To < today {
		return nil, noAnswer("%s is before the log's clock, %s; ask for the history, or for what was known at an earlier time", to, today)
	}
	if err := checkHorizon(r.book.Clock(), answer.To); err != nil {
		return nil, err
	}

	reviews, watch := map[ComingReview]int{}, newWatcher(r.book, answer.To)
	for exchange, today := range r.book.Exchanges() {
		for p := range r.positions(q, exchange) {
			prospect := r.book.Prospect(p)
			for _, change := range announcedOf(p, prospect) {
				if change.Effective <= answer.To {
					announced[dated{line{p.Security, p.Methodology}, change.Effective}] = change
					change.Forecast = r.supposed(source, change, exchange)
					answer.Rows = append(answer.Rows, change)
				}
			}
			answer.Shares = append(answer.Shares, slices.DeleteFunc(announcedSharesOf(p, prospect), func(c SharesChange) bool { return c.Effective > answer.To })...)
			answer.Segments = append(answer.Segments, slices.DeleteFunc(announcedSegmentsOf(p, prospect), func(c SegmentChange) bool { return c.Effective > answer.To })...)
			for _, review := range reviewsOf(p, prospect, today, answer.To) {
				reviews[ComingReview{p.Methodology, exchange.Name(), review, 0}]++
			}
			watch.now(p, prospect, today)
		}
	}
	r.book.OnDayEnd(func(exchange *calendar.Calendar, day calendar.Day) {
		if day == answer.To {
			for p := range r.positions(q, exchange) {
				watch.float(p, r.book.Prospect(p), day)
			}
		}
	})
	if err := r.forecast(ctx, q, answer.To); err != nil {
		return nil, err
	}
	answer.Watch = watch.sorted()
	return answer, answer.finish(source, reviews)
}

// supposed reports whether a change was announced only in a what-if.
func (r *run) supposed(source Source, change Change, exchange *calendar.Calendar) bool {
	whatIf, ok := source.(*WhatIf)
	return ok && (change.Announced > exchange.DayAt(r.clock) || slices.ContainsFunc(change.Causes, func(c events.Cause) bool { return whatIf.supposes(c.Seq) }))
}

// reviewsOf lists a security's reviews after today and up to a day, and at least the first.
func reviewsOf(p projections.Position, prospect *projections.Prospect, today, to calendar.Day) []rules.Review {
	var reviews []rules.Review
	for day := today; p.Status != rules.Delisted; {
		review := prospect.Review(day + 1)
		if review.Effective <= day || (review.Effective > to && len(reviews) > 0) {
			break
		}
		reviews, day = append(reviews, review), review.Effective
	}
	return reviews
}

func (u *Upcoming) finish(source Source, reviews map[ComingReview]int) error {
	for review, securities := range reviews {
		review.Securities = securities
		u.Reviews = append(u.Reviews, review)
	}
	slices.SortFunc(u.Reviews, func(a, b ComingReview) int {
		return cmp.Or(cmp.Compare(a.Effective, b.Effective), cmp.Compare(a.Methodology, b.Methodology), cmp.Compare(a.Calendar, b.Calendar),
			cmp.Compare(a.CutOff, b.CutOff), cmp.Compare(a.EntryCutOff, b.EntryCutOff))
	})
	slices.SortStableFunc(u.Rows, compareChanges)
	slices.SortFunc(u.Shares, func(a, b SharesChange) int {
		return cmp.Or(cmp.Compare(a.Effective, b.Effective), cmp.Compare(a.Security, b.Security), cmp.Compare(a.Methodology, b.Methodology))
	})
	slices.SortFunc(u.Segments, func(a, b SegmentChange) int {
		return cmp.Or(cmp.Compare(a.Effective, b.Effective), cmp.Compare(a.Security, b.Security), cmp.Compare(a.Methodology, b.Methodology))
	})
	for _, row := range u.Segments {
		if err := name(row.Causes, source.Record); err != nil {
			return err
		}
	}
	for _, row := range u.Rows {
		if err := name(row.Causes, source.Record); err != nil {
			return err
		}
	}
	for _, row := range u.Shares {
		if err := name(row.Causes, source.Record); err != nil {
			return err
		}
	}
	return nil
}
