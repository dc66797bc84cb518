package replay

import (
	"cmp"
	"context"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/rules"
)

// A ReviewAction is what a review does to a security.
type ReviewAction string

// The actions, in the order in which they are listed. A move between segments may change the weight too.
const (
	Added      ReviewAction = "addition"
	Deleted    ReviewAction = "deletion"
	Moved      ReviewAction = "move"
	Reweighted ReviewAction = "weight"
)

var reviewActions = []ReviewAction{Added, Deleted, Moved, Reweighted}

// segmentMove is the code of the rule that moves a member between size segments.
const segmentMove events.RuleCode = "size-segment"

// A ReviewChange is what changes for one security on a review's effective day.
type ReviewChange struct {
	Action ReviewAction `json:"action"`
	Change
	PreviousSegment events.Segment `json:"previous_segment,omitzero"`
	Segment         events.Segment `json:"segment,omitzero"`
	// Rank is the company's place in its region, if the review ranked it.
	Rank int         `json:"rank,omitzero"`
	Name events.Text `json:"name,omitzero"`
}

// Review is the answer to "what does this review change?".
type Review struct {
	Month calendar.Month `json:"review"`
	// Timetables are sorted by effective day, methodology and calendar.
	Timetables []ComingReview `json:"timetables"`
	// Rows are sorted by methodology, action and security.
	Rows []ReviewChange `json:"rows"`
	// Shares are the members' changes of index shares, sorted by day, security and methodology.
	Shares []SharesChange `json:"shares"`
	// Regions are the figures of each region that the review ranks.
	Regions  []rules.RegionLevel   `json:"regions,omitempty"`
	Warnings []projections.Warning `json:"warnings,omitempty"`
	// Forecast says that the review is not in force everywhere by the log's clock. A row is a forecast only until it is announced.
	Forecast bool `json:"forecast"`
	// Waiting counts the events that were still waiting for their security's registration.
	Waiting int `json:"waiting,omitzero"`
	Alerted
	named
}

// ReviewOf returns what changes on the effective days of a month's reviews, be they past or still to come.
// With no month it takes the next after the log's clock.
func ReviewOf(ctx context.Context, source Source, q Query, month calendar.Month) (answer *Review, err error) {
	var atEnd *run // at the log's end, if it can go on from there
	if month == 0 {
		atEnd = newRun()
		if month, err = atEnd.nextReview(ctx, source, q); err != nil {
			return nil, err
		}
		if !atEnd.book.Clock().Before(startOf(month.First())) {
			atEnd = nil
		}
	}
	w := &reviewWatch{
		run: cmp.Or(atEnd, newRun()), query: q, answer: &Review{Month: month, Rows: []ReviewChange{}, Shares: []SharesChange{}},
		exchanges: map[calendar.Name]*enrolment{}, lines: map[line]*reviewed{},
	}
	w.book.OnDayEnd(w.dayEnded)
	w.onNotice = func(n *events.Notice) {
		if l := w.lines[line{n.Subject, n.Data.Methodology}]; l != nil && n.Data.Effective == l.review.Effective {
			switch n.Type {
			case events.WeightEffective:
				l.notice = new(changeOf(n, false))
			case events.SegmentEffective:
				l.move = new(changeOf(n, false))
			case events.SharesEffective:
				l.shares = new(sharesChangeOf(n, false))
			default:
			}
		}
	}
	if atEnd != nil && !hasWhatIfEvents(source) {
		w.told = atEnd.announced(q)
	}
	if atEnd != nil {
		err = w.forecast(ctx, q, month.Last())
	} else {
		w.since = startOf(month.First())
		err = w.through(ctx, source, q, month.Last())
	}
	if err != nil {
		return nil, err
	}
	if err := w.checkFollowed(ctx, source, q, month.Last()); err != nil {
		return nil, err
	}
	if err := w.answer.alertFrom(w.run, q, source); err != nil {
		return nil, err
	}
	for _, l := range w.lines {
		if l.forecast && w.told == nil {
			if w.told, err = announcedIn(ctx, source, q); err != nil {
				return nil, err
			}
		}
	}
	return w.finish(source)
}

func (r *run) nextReview(ctx context.Context, source Source, q Query) (calendar.Month, error) {
	r.since = logsEnd
	first := calendar.Forever
	if err := r.readOn(ctx, source, q, 0, func(exchange *calendar.Calendar, today calendar.Day) {
		for p := range r.positions(q, exchange, projections.InForceOnly) {
			review := r.book.Prospect(p).Review(today + 1)
			if p.Status != rules.Delisted && review.Effective > today {
				first = min(first, review.Effective)
			}
		}
	}); err != nil {
		return 0, err
	}
	if first == calendar.Forever {
		return 0, cmp.Or(r.checkFollowed(ctx, source, q, 0), noAnswer("no review is to come, for every security is delisted; name a past one, such as 2024-09"))
	}
	return first.Month(), nil
}

// A reviewWatch reads each security on the eve of its review, and again once that is in force.
type reviewWatch struct {
	*run
	query     Query
	answer    *Review
	exchanges map[calendar.Name]*enrolment
	lines     map[line]*reviewed
	// told is what subscribers have been told is coming. It is nil if the review is in force.
	told announcements
}

// An enrolment is an exchange's securities, with their reviews as one version of its calendar counts them.
type enrolment struct {
	calendar *calendar.Calendar
	seen     map[events.SecurityID]bool
	lines    []*reviewed
}

type reviewed struct {
	line
	review         rules.Review
	before, after  projections.Position
	notice, move   *Change // of the weight, and of the segment
	shares         *SharesChange
	done, forecast bool
}

func (w *reviewWatch) dayEnded(exchange *calendar.Calendar, day calendar.Day) {
	if month := w.answer.Month; day < month.First()-1 || day > month.Last() {
		return
	}
	due := slices.DeleteFunc(slices.Clone(w.enrol(exchange, day)), func(l *reviewed) bool { return l.review.Effective != day && l.review.Effective != day+1 })
	read := func(some []*reviewed) struct{} {
		for _, l := range some {
			if l.review.Effective == day {
				l.after, l.done, l.forecast = w.position(l.line), true, w.isForecast(exchange, day)
			} else {
				l.before = w.position(l.line)
			}
		}
		return struct{}{}
	}
	const atOnce = 256
	for range parallel.Map(slices.Chunk(due, atOnce), read) { // read does the work
	}
}

// enrol runs daily, for a fast entrant may list, and a new holiday may move the review, within its month.
func (w *reviewWatch) enrol(exchange *calendar.Calendar, day calendar.Day) []*reviewed {
	e := w.exchanges[exchange.Name()]
	if e == nil {
		e = &enrolment{calendar: exchange, seen: map[events.SecurityID]bool{}}
		w.exchanges[exchange.Name()] = e
	}
	for _, l := range e.lines {
		if e.calendar != exchange && !l.done {
			l.review = w.book.Prospect(l.before).Review(day)
		}
	}
	e.calendar = exchange
	var unseen []events.SecurityID
	for id := range w.book.Securities(exchange.Name()) {
		if !e.seen[id] && (len(w.query.Securities) == 0 || slices.Contains(w.query.Securities, id)) {
			e.seen[id], unseen = true, append(unseen, id)
		}
	}
	for p := range w.positionsOf(unseen, w.query, projections.WithoutFlags) {
		review := w.book.Prospect(p).Review(day + 1)
		if p.Status != rules.Delisted && review.Effective > day && review.Effective <= w.answer.Month.Last() {
			l := &reviewed{line: line{p.Security, p.Methodology}, review: review, before: p}
			w.lines[l.line], e.lines = l, append(e.lines, l)
		}
	}
	return e.lines
}

func (w *reviewWatch) position(at line) projections.Position {
	positions := w.book.AppendPositions(nil, at.security, projections.WithoutFlags)
	return positions[slices.IndexFunc(positions, func(p projections.Position) bool { return p.Methodology == at.methodology })]
}

func (l *reviewed) change(told announcements) (ReviewChange, bool) {
	after := l.after
	row := ReviewChange{PreviousSegment: l.before.Segment, Segment: after.Segment, Rank: after.Rank, Name: after.Name}
	row.Change = (Change{
		Effective: l.review.Effective, Security: l.security, Methodology: l.methodology, Previous: l.before.Weight, Weight: after.Weight,
		Announced: l.review.Announced, Reasons: []events.RuleCode{}, Causes: []events.Cause{}, Provisional: after.Provisional,
	})
	if l.notice != nil || l.move != nil {
		row.Change = *cmp.Or(l.notice, l.move)
	}
	switch was, is := l.before.Status == rules.Member, after.Status == rules.Member; {
	case is && !was:
		row.Action = Added
	case was && !is:
		row.Action = Deleted
	case row.Segment != row.PreviousSegment:
		row.Action = Moved
		if !slices.Contains(row.Reasons, segmentMove) {
			row.Reasons = append(slices.Clip(row.Reasons), segmentMove)
		}
	case l.notice != nil:
		row.Action = Reweighted
	}
	if l.forecast {
		// A row that changes both the weight and the segment is announced once both are.
		bySegment := l.notice == nil || (l.move != nil && row.Action == Moved)
		row.Forecast = (l.notice != nil && told.lacks(*l.notice)) || (bySegment && told.lacksSegment(l.line, row.Effective, row.Segment))
	}
	return row, row.Action != ""
}

func (w *reviewWatch) finish(source Source) (*Review, error) {
	answer, timetables := w.answer, map[ComingReview]int{}
	for exchange, e := range w.exchanges {
		for _, l := range e.lines {
			timetables[ComingReview{l.methodology, exchange, l.review, 0}]++
			answer.Forecast = answer.Forecast || l.forecast
			if row, changed := l.change(w.told); changed && l.done {
				answer.Rows = append(answer.Rows, row)
			}
			if l.shares != nil && l.after.Status == rules.Member {
				l.shares.Forecast = l.forecast && w.told.lacksShares(*l.shares)
				answer.noteName(w.run, l.security)
				answer.Shares = append(answer.Shares, *l.shares)
			}
		}
	}
	if len(timetables) == 0 {
		return nil, noAnswer("no security has a review that takes effect in %s; quarterly reviews are in March, June, September and December", answer.Month)
	}
	for timetable, securities := range timetables {
		timetable.Securities = securities
		answer.Timetables = append(answer.Timetables, timetable)
	}
	slices.SortFunc(answer.Timetables, func(a, b ComingReview) int {
		return cmp.Or(cmp.Compare(a.Effective, b.Effective), cmp.Compare(a.Methodology, b.Methodology), cmp.Compare(a.Calendar, b.Calendar),
			cmp.Compare(a.CutOff, b.CutOff), cmp.Compare(a.Announced, b.Announced))
	})
	slices.SortFunc(answer.Rows, func(a, b ReviewChange) int {
		return cmp.Or(cmp.Compare(a.Methodology, b.Methodology),
			cmp.Compare(slices.Index(reviewActions, a.Action), slices.Index(reviewActions, b.Action)), cmp.Compare(a.Security, b.Security))
	})
	for _, row := range answer.Rows {
		if err := nameCauses(row.Causes, source); err != nil {
			return nil, err
		}
	}
	answer.Warnings = slices.DeleteFunc(w.book.RecentWarnings(), func(warning projections.Warning) bool {
		l := w.lines[line{warning.Security, warning.Methodology}]
		return l == nil || warning.Day <= l.review.CutOff || warning.Day > l.review.Effective
	})
	answer.Waiting = len(w.book.Waiting())
	answer.Regions = slices.DeleteFunc(w.book.RegionLevels(answer.Month), func(l rules.RegionLevel) bool { return !w.query.asksUnder(l.Methodology) })
	return answer, sortAndNameCauses(answer.Shares, source)
}
