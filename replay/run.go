package replay

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/spelling"
	"github.com/floatbook/floatbook/projections"
)

// MaxForecastYears is how far past the log's clock a question may reach.
const MaxForecastYears = 30

// A Query is a view of the log and the part of the market that is asked about. An empty list means all.
type Query struct {
	View
	Securities    []events.SecurityID  `json:"securities,omitempty"`
	Methodologies []events.Methodology `json:"methodologies,omitempty"`
}

// A NoAnswerError says in words why a question has no answer, where an empty one would mislead.
type NoAnswerError struct{ Why string }

func (e *NoAnswerError) Error() string { return e.Why }

func noAnswer(format string, args ...any) error { return &NoAnswerError{fmt.Sprintf(format, args...)} }

func (q Query) asksAbout(id events.SecurityID, m events.Methodology) bool {
	return (len(q.Securities) == 0 || slices.Contains(q.Securities, id)) && (len(q.Methodologies) == 0 || slices.Contains(q.Methodologies, m))
}

func (q Query) check() error {
	known := projections.Methodologies()
	for _, m := range q.Methodologies {
		if !slices.Contains(known, m) {
			return noAnswer("methodology %.40q is not known; %s", m, spelling.Hint(m, known))
		}
	}
	return nil
}

// A run is one pass of the fold over a view.
type run struct {
	book *projections.Book
	// clock is the log's clock, once forecasting has begun to run the book past it.
	clock       time.Time
	forecasting bool
	warnings    []projections.Warning
	onNotice    func(*events.Notice)
}

func newRun() *run { return &run{book: projections.New()} }

// through folds the view until a day has ended at every exchange, running the
// clock on past the log's end if need be. With no day it stops at the log's end.
func (r *run) through(ctx context.Context, source Source, q Query, day calendar.Day) error {
	if err := q.check(); err != nil {
		return err
	}
	const westernmostZone = 12 * time.Hour
	end := (day + 1).UTC().Add(westernmostZone)
	for record, err := range q.records(source) {
		if err == nil && record.Seq%1024 == 0 {
			err = ctx.Err()
		}
		if err != nil {
			return err
		}
		if day != 0 && record.Recorded.After(end) {
			r.apply(q, tick(end))
			return nil
		}
		r.apply(q, record)
	}
	r.clock = r.book.Clock()
	switch {
	case r.clock.IsZero():
		return noAnswer("there are no events to answer from")
	case day == 0:
		return nil
	case day > calendar.DayOf(r.clock).AddMonths(12*MaxForecastYears):
		return noAnswer("%s is over %d years past the log's clock, %s; ask about an earlier day", day, MaxForecastYears, calendar.DayOf(r.clock))
	}
	r.forecasting = true
	for at := r.clock; at.Before(end) && ctx.Err() == nil; {
		if at = at.AddDate(0, 1, 0); at.After(end) {
			at = end
		}
		r.apply(q, tick(at))
	}
	return ctx.Err()
}

func (r *run) apply(q Query, record *events.Record) {
	effect := r.book.Apply(record)
	for _, w := range effect.Warnings {
		if q.asksAbout(w.Security, w.Methodology) {
			r.warnings = append(r.warnings, w)
		}
	}
	for i := range effect.Notices {
		if n := &effect.Notices[i]; r.onNotice != nil && q.asksAbout(n.Subject, n.Data.Methodology) {
			r.onNotice(n)
		}
	}
}
