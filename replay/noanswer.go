package replay

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
)

// A NoAnswerError says in words why a query has no answer, where an empty one would mislead.
type NoAnswerError struct {
	Why string
	// BadQuestion says that no log could answer it.
	BadQuestion bool
}

func (e *NoAnswerError) Error() string { return e.Why }

func noAnswer(format string, args ...any) error {
	return &NoAnswerError{Why: fmt.Sprintf(format, args...)}
}

func badQuery(format string, args ...any) error {
	return &NoAnswerError{Why: fmt.Sprintf(format, args...), BadQuestion: true}
}

// An unknownError says that a security is not registered or, with the empty id, that none is.
type unknownError struct {
	error
	id events.SecurityID
}

func (e unknownError) Unwrap() error { return e.error }

func checkRange(from, to calendar.Day) error {
	if to != 0 && from > to {
		return badQuery("the first day, %s, is after the last, %s", from, to)
	}
	return nil
}

func checkHorizon(clock time.Time, day calendar.Day) error {
	if today := calendar.DayOf(clock); day > today.AddMonths(12*MaxForecastYears) {
		return noAnswer("%s is over %d years past the log's clock, %s; ask about an earlier day", day, MaxForecastYears, today)
	}
	return nil
}

// checkAnswered fails unless the answer covers each security asked about. knows is called with the empty id to ask whether it covers any.
func (q Query) checkAnswered(day calendar.Day, knows func(events.SecurityID) bool) error {
	scope := ""
	if len(q.Methodologies) > 0 {
		scope = " under " + list(q.Methodologies, " or ")
	}
	if day != 0 {
		scope += " by " + day.String()
	}
	if !q.KnownAt.IsZero() {
		scope += ", as known at " + q.KnownAt.Format(time.RFC3339)
	}
	for _, id := range q.Securities {
		if id == "" || !knows(id) {
			return unknownError{noAnswer("security %.300q is unknown: nothing with that id was registered%s", id, scope), id}
		}
	}
	if !knows("") {
		return unknownError{noAnswer("there is no data: no security was registered%s", scope), ""}
	}
	return nil
}

// checkFollowed is checkAnswered for a query that may rightly have no rows.
func (r *run) checkFollowed(ctx context.Context, source Source, q Query, day calendar.Day) error {
	return q.elaborate(ctx, source, q.checkAnswered(day, func(id events.SecurityID) bool { return r.book.Follows(id, q.Methodologies) }))
}

// elaborate adds a hint to an error of checkAnswered: when the security was registered, that its events are waiting, or the nearest id.
func (q Query) elaborate(ctx context.Context, source Source, err error) error {
	unknown, ok := errors.AsType[unknownError](err)
	if !ok {
		return err
	}
	var registered []events.SecurityID
	waiting := map[events.Seq]bool{}
	for r, err := range whileWanted(ctx, bare(source, 0)) {
		switch {
		case err != nil:
			return err
		case r.Retracts != nil:
			delete(waiting, r.Retracts.Seq)
		case r.Kind != events.RecordAccepted || r.Event.Type().Scope() != events.OfSecurity:
		case events.ListingOf(r.Event.Data) == nil:
			if r.Event.Subject == string(unknown.id) {
				waiting[r.Seq] = true
			}
		case unknown.id == "" || r.Event.Subject == string(unknown.id):
			if r, err = source.Record(r.Seq); err != nil {
				return err
			}
			return noAnswer("%s; the first registration, %s, was recorded at %s under %s", unknown, r.Event.Ref,
				r.Recorded.UTC().Format(time.RFC3339), list(events.ListingOf(r.Event.Data).Methodologies, " and "))
		default:
			registered = append(registered, events.SecurityID(r.Event.Subject))
		}
	}
	if unknown.id == "" {
		return unknown.error
	}
	if len(waiting) > 0 {
		return noAnswer("%s; events waiting for its registration: %d", unknown, len(waiting))
	}
	if len(unknown.id) <= events.MaxNameBytes {
		if nearest, typo := suggest.Nearest(unknown.id, registered); typo {
			return noAnswer("%s; did you mean %q?", unknown, nearest)
		}
	}
	return noAnswer("%s; ids are exact, letter case and leading zeros included, and search finds a security by its name", unknown)
}

func list[S ~string](names []S, separator string) string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = string(name)
	}
	return strings.Join(texts, separator)
}
