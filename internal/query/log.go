package query

import (
	"cmp"
	"context"
	"errors"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/lookup"
	"github.com/floatbook/floatbook/replay"
)

// The size of a page of the log.
const (
	defaultLogPage = 1000
	MaxLogPage     = 100_000
	logPageBytes   = 32 << 20
)

// A LogRequest chooses stored events.
type LogRequest struct {
	Securities []events.SecurityID  `json:"securities,omitempty" query:"security" jsonschema_description:"Only events with these subjects, and their retractions. A security may be given by name, ticker or ISIN."`
	Types      []events.Type        `json:"types,omitempty" query:"type" jsonschema_description:"Only these types."`
	Sources    []string             `json:"sources,omitempty" query:"source" jsonschema_description:"Only these sources."`
	Statuses   []replay.EventStatus `json:"statuses,omitempty" query:"status" jsonschema_description:"Only accepted, rejected, waiting or retracted events."`
	From       Moment               `json:"from,omitzero" jsonschema_description:"The earliest time of an event. A date means the start of that day in UTC."`
	To         Moment               `json:"to,omitzero" jsonschema_description:"The latest time of an event. A date means the end of that day in UTC."`
	KnownAt    Moment               `json:"known_at,omitzero" jsonschema_description:"The log, and each status, as it was at this time."`
	After      events.Seq           `json:"after,omitzero" jsonschema_description:"The previous page's next."`
	Until      events.Seq           `json:"until,omitzero" jsonschema_description:"The first page's until, which holds all pages to one point of the log."`
	Limit      int                  `json:"limit,omitzero" jsonschema_description:"The most events in a page: 1000 by default and 100000 at most."`
}

// Open returns the events that the request chooses, without its limit.
func (r LogRequest) Open(ctx context.Context, source replay.Source) (*replay.Log, error) {
	subjects, err := lookup.Resolve(ctx, source, r.Securities)
	if _, partial := errors.AsType[*lookup.PartialMatchError](err); partial {
		subjects = r.Securities // it may be the subject of a rejected event, which only the log lists
	} else if err != nil {
		return nil, err
	}
	return replay.LogOf(ctx, source, replay.LogFilter{
		Securities: subjects, Types: r.Types, Sources: r.Sources, Statuses: r.Statuses,
		From: r.From.First(), To: r.To.Last(), KnownAt: r.KnownAt.Last(), After: r.After, Until: r.Until,
	})
}

// A LogPage is some stored events, in log order.
type LogPage struct {
	Rows []replay.StoredEvent `json:"rows"`
	// Until is the end of the log that was read.
	Until events.Seq `json:"until"`
	// Next is the After of the next page, or zero on the last.
	Next events.Seq `json:"next,omitzero"`
}

func logPage(ctx context.Context, source replay.Source, r LogRequest) (*LogPage, error) {
	if r.Limit < 0 || r.Limit > MaxLogPage {
		return nil, newError(BadRequest, "limit is %d; write a number from 1 to %d, and follow next for more", r.Limit, MaxLogPage)
	}
	log, err := r.Open(ctx, source)
	if err != nil {
		return nil, err
	}
	page, size := &LogPage{Rows: []replay.StoredEvent{}, Until: log.End}, 0
	for event, err := range log.Events(ctx) {
		if err != nil {
			return nil, err
		}
		if n := len(page.Rows); n == cmp.Or(r.Limit, defaultLogPage) || size > logPageBytes {
			page.Next = page.Rows[n-1].Seq
			break
		}
		page.Rows, size = append(page.Rows, event), size+len(event.Event)+len(event.Text)
	}
	return page, nil
}
