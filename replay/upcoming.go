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
	// Shares are the changes of index shares, in the same order.
	Shares []SharesChange `json:"shares"`
	// Segments are the changes of size segment, in the same order.
	Segments []SegmentChange `json:"segments"`
	// Reviews are sorted by effective day, methodology and calendar.
	Reviews []ComingReview `json:"reviews"`
	// Watch has the most at stake first.
	Watch []Watch `json:"watch"`
	// Waiting counts the events that are waiting for their security's registration.
	Waiting int `json:"waiting,omitzero"`
	Alerted
	named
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
	return UpcomingWithin(ctx, source, q, to, Margins{})
}

// UpcomingWithin is [UpcomingTo] with other margins for the watch list.
func UpcomingWithin(ctx context.Context, source Source, q Query, to calendar.Day, margins Margins) (*Upcoming, error) {
	to, err := lastDay(ctx, source, q.View, to)
	if err != nil {
		return nil, err
	}
	answer, r := &Upcoming{Rows: []Change{}, Shares: []SharesChange{}, Segments: []SegmentChange{}, Reviews: []ComingReview{}}, newRun()
	r.need = need{ownOnly: true, since: logsEnd}
	listing := &outlook{answer, r, announcements{}}
	r.onNotice = func(n *events.Notice) {
		if r.forecasting && n.Data.Effective <= cmp.Or(answer.To, to, calendar.Forever) {
			listing.foresee(n)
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
	if err := cmp.Or(checkHorizon(r.book.Clock(), answer.To), answer.alertFrom(r, q, source)); err != nil {
		return nil, err
	}

	reviews, watch := map[ComingReview]int{}, newWatcher(r.book, answer.To, margins)
	for exchange, today := range r.book.Exchanges() {
		for p := range r.positions(q, exchange, projections.WithoutFlags) {
			prospect := r.book.Prospect(p)
			listing.addAnnounced(p, prospect)
			for _, review := range reviewsOf(p, prospect, today, answer.To) {
				reviews[ComingReview{p.Methodology, exchange.Name(), review, 0}]++
			}
			watch.onFirstDay(p, prospect, today)
		}
	}
	r.book.OnDayEnd(func(exchange *calendar.Calendar, day calendar.Day) {
		if day == answer.To {
			for p := range r.positions(q, exchange, projections.WithoutFlags) {
				watch.onLastDay(p, r.book.Prospect(p))
			}
		}
	})
	if err := r.forecast(ctx, q, answer.To); err != nil {
		return nil, err
	}
	if hasWhatIfEvents(source) {
		announced, err := announcedIn(ctx, source, q)
		if err != nil {
			return nil, err
		}
		answer.markForecasts(announced)
	}
	answer.Watch = watch.ranked()
	answer.noteNames(r)
	return answer, answer.finish(source, reviews)
}

// An outlook gathers the changes to come: those announced, and then those that a forecast adds.
type outlook struct {
	*Upcoming
	run       *run
	announced announcements
}

func (o *outlook) addAnnounced(p projections.Position, prospect *projections.Prospect) {
	within := func(topic events.Topic, day calendar.Day, value string) bool {
		o.announced[coming{topic, line{p.Security, p.Methodology}, day}] = value
		return day <= o.To
	}
	for _, c := range announcedOf(p, prospect) {
		if within(events.Weights, c.Effective, c.Weight.String()) {
			o.Rows = append(o.Rows, c)
		}
	}
	for _, c := range announcedSharesOf(p, prospect) {
		if within(events.IndexShares, c.Effective, c.Shares.String()) {
			o.Shares = append(o.Shares, c)
		}
	}
	for _, c := range announcedSegmentsOf(p, prospect) {
		if within(events.Segments, c.Effective, c.Segment.OrNone()) {
			o.Segments = append(o.Segments, c)
		}
	}
}

// foresee lists a change that comes into force past the log's clock, unless it was announced so.
func (o *outlook) foresee(n *events.Notice) {
	d := &n.Data
	told := o.announced[coming{n.Type.Topic(), line{n.Subject, d.Methodology}, d.Effective}]
	switch {
	case n.Type == events.WeightEffective && told != d.Weight.String():
		o.Rows = append(o.Rows, changeOf(n, true))
	case n.Type == events.SharesEffective && told != d.Shares.String():
		o.Shares = append(o.Shares, sharesChangeOf(n, true))
	// A region's first ranking also tells of the segments that its members have had all along.
	case n.Type == events.SegmentEffective && told != d.Segment.OrNone() && o.run.forecasts(n.Subject, d.Effective):
		o.Segments = append(o.Segments, forecastSegmentOf(n))
	}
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

func (u *Upcoming) noteNames(r *run) {
	for _, c := range u.Rows {
		u.noteName(r, c.Security)
	}
	for _, c := range u.Shares {
		u.noteName(r, c.Security)
	}
	for _, c := range u.Segments {
		u.noteName(r, c.Security)
	}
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
	return cmp.Or(sortAndNameCauses(u.Rows, source), sortAndNameCauses(u.Shares, source), sortAndNameCauses(u.Segments, source))
}
