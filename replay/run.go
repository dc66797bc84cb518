package replay

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/effort"
	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/projections"
)

// MaxForecastYears is how far past the log's clock a query may reach.
const MaxForecastYears = 30

// A Query is a view of the log and the part of the market that is asked about. An empty list means all.
type Query struct {
	View
	Securities    []events.SecurityID  `json:"securities,omitempty"`
	Methodologies []events.Methodology `json:"methodologies,omitempty"`
}

func (q Query) asksAbout(id events.SecurityID, m events.Methodology) bool {
	return (len(q.Securities) == 0 || slices.Contains(q.Securities, id)) && q.asksUnder(m)
}

func (q Query) asksUnder(m events.Methodology) bool {
	return len(q.Methodologies) == 0 || slices.Contains(q.Methodologies, m)
}

func (q Query) check() error {
	known := projections.Methodologies()
	for _, m := range q.Methodologies {
		if !slices.Contains(known, m) {
			return badQuery("methodology %.40q is not known; %s", m, suggest.Hint(m, known))
		}
	}
	return nil
}

// A run is one pass of the fold over a view.
type run struct {
	need
	book *projections.Book
	// clock is the log's clock, once forecasting has begun to run the book past it.
	clock       time.Time
	forecasting bool
	warnings    []projections.Warning
	onNotice    func(*events.Notice)
	// onRestored is called if the run starts from a snapshot, before any later record.
	onRestored func()
	// lastDay, if it is set, ends the log where that day has ended at all its exchanges.
	lastDay calendar.Day
	// unrevised runs today's rules from the log's start, whatever other rules published.
	unrevised bool
	past      *past    // nil unless the run is where other rules published
	excerpt   *excerpt // nil unless the run takes its rankings from another
}

func newRun() *run { return &run{book: projections.New()} }

// through folds the view until a day has ended at every exchange, running the
// clock on past the log's end if need be. With no day it stops at the log's end.
func (r *run) through(ctx context.Context, source Source, q Query, day calendar.Day) error {
	if err := q.check(); err != nil {
		return err
	}
	end := endOf(day)
	whatIf, isWhatIf := source.(*WhatIf)
	r.unrevised = r.unrevised || q.Restated || (isWhatIf && len(whatIf.Parameters) > 0)
	log, restored := r.plan(ctx, source, q)
	defer func() { r.past.close() }()
	if !r.unrevised {
		if err := r.enterPast(source, q, restored); err != nil {
			return err
		}
	}
	if restored != 0 && r.onRestored != nil {
		r.onRestored()
	}
	for record, err := range r.untilLastDay(log) {
		if err = cmp.Or(err, r.past.fault()); err != nil {
			return err
		}
		if isWhatIf && r.past != nil && whatIf.supposes(record.Seq) && (day == 0 || whatIf.Clock.Before(end)) {
			r.apply(q, tick(whatIf.Clock))
			r.takeOver(q)
		}
		// What follows the real log's clock is a forecast, although what-if events are still to come.
		if isWhatIf && !r.forecasting && len(whatIf.Added) > 0 && record.Recorded.After(whatIf.Clock) && (day == 0 || whatIf.Clock.Before(end)) {
			r.apply(q, tick(whatIf.Clock))
			r.clock, r.forecasting = whatIf.Clock, true
		}
		if day != 0 && record.Recorded.After(end) {
			r.apply(q, tick(end))
			return r.past.fault()
		}
		r.apply(q, record)
	}
	if !r.forecasting {
		r.clock = r.book.Clock()
	}
	switch {
	case r.past.fault() != nil:
		return r.past.fault()
	case r.book.Clock().IsZero():
		return noAnswer("there are no events to answer from")
	case day == 0:
		return nil
	}
	return r.forecast(ctx, q, day)
}

// untilLastDay ends a log at the last of its exchanges' midnights after the run's last day.
func (r *run) untilLastDay(log records) records {
	if r.lastDay == 0 {
		return log
	}
	earliest := startOf(r.lastDay + 1)
	return func(yield func(*events.Record, error) bool) {
		for record, err := range log {
			if err == nil && !record.Recorded.Before(earliest) {
				var end time.Time
				for exchange := range r.book.Exchanges() {
					if midnight := exchange.Start(r.lastDay + 1); midnight.After(end) {
						end = midnight
					}
				}
				if end.IsZero() { // there is no security yet
					end = endOf(r.lastDay)
				}
				if !record.Recorded.Before(end) {
					yield(tick(end), nil)
					return
				}
			}
			if !yield(record, err) {
				return
			}
		}
	}
}

// forecast runs the clock on from the log's end until a day has ended at every exchange.
func (r *run) forecast(ctx context.Context, q Query, day calendar.Day) error {
	at, end := r.book.Clock(), endOf(day)
	if err := checkHorizon(at, day); err != nil {
		return err
	}
	r.forecasting = true
	if at.Before(end) {
		r.takeOver(q)
	}
	if err := r.foreseeRankings(ctx, q, day); err != nil {
		return err
	}
	const recordsPerMonth = 10 // a security's month costs about as much
	monthly := 0
	for exchange := range r.book.Exchanges() {
		for range r.book.Securities(exchange.Name()) {
			monthly += recordsPerMonth
		}
	}
	for at.Before(end) && effort.Spend(ctx, monthly) == nil {
		if at = at.AddDate(0, 1, 0); at.After(end) {
			at = end
		}
		r.apply(q, tick(at))
	}
	return ctx.Err()
}

// endOf returns the instant at which a day has ended everywhere.
func endOf(day calendar.Day) time.Time {
	const westernmostZone = 12 * time.Hour
	return (day + 1).UTC().Add(westernmostZone)
}

// startOf returns the instant at which a day first begins anywhere.
func startOf(day calendar.Day) time.Time {
	const easternmostZone = 14 * time.Hour
	return day.UTC().Add(-easternmostZone)
}

// A reader reads the book as a day ends at one exchange.
type reader func(exchange *calendar.Calendar, day calendar.Day)

// readOn folds through a day and reads each exchange as that day ends there.
// With no day it reads each as it stands at the log's end.
func (r *run) readOn(ctx context.Context, source Source, q Query, day calendar.Day, read reader) error {
	r.book.OnDayEnd(func(exchange *calendar.Calendar, ended calendar.Day) {
		if ended == day {
			read(exchange, day)
		}
	})
	if err := r.through(ctx, source, q, day); err != nil || day != 0 {
		return err
	}
	for exchange, today := range r.book.Exchanges() {
		read(exchange, today)
	}
	return nil
}

// positions yields the positions asked about at an exchange, as they stand.
func (r *run) positions(q Query, exchange *calendar.Calendar, detail projections.Detail) iter.Seq[projections.Position] {
	if len(q.Securities) == 0 {
		return r.positionsOf(slices.Collect(r.book.Securities(exchange.Name())), q, detail)
	}
	elsewhere := func(id events.SecurityID) bool { return r.book.ExchangeOf(id) != exchange.Name() }
	// Describing a security that is explained writes to the book, so these are done one by one.
	return slices.Values(r.describe(slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(q.Securities))), elsewhere), q, detail))
}

// positionsOf yields those of some securities under the query's methodologies, which it works out on all cores.
func (r *run) positionsOf(ids []events.SecurityID, q Query, detail projections.Detail) iter.Seq[projections.Position] {
	const atOnce = 256
	describe := func(some []events.SecurityID) []projections.Position { return r.describe(some, q, detail) }
	return func(yield func(projections.Position) bool) {
		for positions := range parallel.Map(slices.Chunk(ids, atOnce), describe) {
			for _, p := range positions {
				if !yield(p) {
					return
				}
			}
		}
	}
}

func (r *run) describe(ids []events.SecurityID, q Query, detail projections.Detail) []projections.Position {
	positions := make([]projections.Position, 0, len(ids)+len(ids)/2)
	for _, id := range ids {
		positions = r.book.AppendPositions(positions, id, detail)
	}
	return slices.DeleteFunc(positions, func(p projections.Position) bool { return !q.asksUnder(p.Methodology) })
}

// waiting counts the events that wait for the registration of a security asked about.
func (r *run) waiting(q Query) int { return len(r.book.Waiting(q.Securities...)) }

// isForecast reports whether an exchange's day begins after the log's clock.
func (r *run) isForecast(exchange *calendar.Calendar, day calendar.Day) bool {
	return r.forecasting && r.clock.Before(exchange.Start(day))
}

func (r *run) apply(q Query, record *events.Record) {
	if r.past != nil && record.Seq >= r.past.end {
		r.applyInPast(q, tick(record.Recorded))
		if r.past.fault() != nil {
			return
		}
		r.leavePast()
	}
	switch {
	case r.past != nil:
		r.applyInPast(q, record)
	case r.unrevised && (record.Kind == events.RecordRevised || record.Kind == events.RecordPublished):
	default:
		effect := r.book.Apply(record)
		r.warn(q, effect.Warnings)
		for i := range effect.Notices {
			r.notify(q, &effect.Notices[i])
		}
	}
}

func (r *run) warn(q Query, warnings []projections.Warning) {
	for _, w := range warnings {
		if q.asksAbout(w.Security, w.Methodology) {
			r.warnings = append(r.warnings, w)
		}
	}
}

func (r *run) notify(q Query, n *events.Notice) {
	if r.onNotice != nil && q.asksAbout(n.Subject, n.Data.Methodology) {
		r.onNotice(n)
	}
}
