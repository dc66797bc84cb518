// Package query defines each query of the log once, and serves it in every way.
//
// A [Definition], such as [Weights], ties a name to a function from a typed request to a typed answer;
// most of them call package replay. From it come the local call ([Definition.From]), the call on a live
// log ([Definition.On]), the NATS endpoint and its client ([Definition.Over]), the HTTP route, and its part
// of the OpenAPI description. To add a query, write its request type and call define.
//
// A [Server] limits how many queries run at once, and gives each one consistent view of the log.
// Every error reaches a client as an [Error] with a stable [Code].
package query

import (
	"context"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/replay"
)

// The queries. A name is the end of a NATS subject and of an HTTP route, and so can never change.
var (
	Weights  = defineGlance("weights", "The weights in force on a day.", onDay(replay.WeightsOn))
	History  = define("history", "The days on which weights changed.", overDays(replay.HistoryOf))
	Explain  = define("explain", "How a security's weight came about.", onDay(replay.Explain))
	Series   = define("series", "One security's weight, float, limit and foreign holding over time.", overDays(replay.SeriesOf))
	Upcoming = define("upcoming", "Announced and forecast changes, coming reviews, and securities near a threshold.", upcoming)
	Diff     = define("diff", "The weights that differ between two views, and the events or parameters that are the cause.", diff)
	Log      = define("log", "The stored events, a page at a time.", logPage)
)

// A Selection is the part of the market that is asked about.
type Selection struct {
	Securities    []events.SecurityID  `json:"securities,omitempty" query:"security" jsonschema_description:"Only these securities, by id, name, ticker or ISIN."`
	Methodologies []events.Methodology `json:"methodologies,omitempty" query:"methodology" jsonschema_description:"Only these methodologies."`
}

// A Scope is a view of the log and a part of the market.
type Scope struct {
	ReadOptions
	Selection
}

// Resolve turns a scope into the arguments that package replay takes.
func (s Scope) Resolve(ctx context.Context, log replay.Source) (replay.Source, replay.Query, error) {
	side, err := s.resolve(ctx, log, "with", s.Securities)
	return side.Source, replay.Query{View: side.View, Securities: s.Securities, Methodologies: s.Methodologies}, err
}

// A DayRequest asks about one day.
type DayRequest struct {
	Scope
	AsOf calendar.Day `json:"as_of,omitzero" jsonschema_description:"The day, at each exchange. Default: that of the log's clock."`
}

// A RangeRequest asks about a run of days.
type RangeRequest struct {
	Scope
	From calendar.Day `json:"from,omitzero" jsonschema_description:"The first day. Default: the first there is."`
	To   calendar.Day `json:"to,omitzero" jsonschema_description:"The last day. Default: that of the log's clock."`
}

// An UpcomingRequest looks ahead from the log's clock.
type UpcomingRequest struct {
	Scope
	To calendar.Day `json:"to,omitzero" jsonschema_description:"The last day. Default: six months past the log's clock."`
	replay.Margins
}

// A DiffRequest compares two views.
type DiffRequest struct {
	Base  ReadOptions `json:"base,omitzero"`
	Other ReadOptions `json:"other,omitzero"`
	Selection
	From calendar.Day `json:"from,omitzero" jsonschema_description:"The first day. Default: the first there is."`
	To   calendar.Day `json:"to,omitzero" jsonschema_description:"The last day. Default: six months past the later clock."`
}

func onDay[A any](f func(context.Context, replay.Source, replay.Query, calendar.Day) (*A, error)) answerer[DayRequest, A] {
	return func(ctx context.Context, log replay.Source, r DayRequest) (*A, error) {
		source, q, err := r.Resolve(ctx, log)
		if err != nil {
			return nil, err
		}
		return f(ctx, source, q, r.AsOf)
	}
}

func overDays[A any](f func(context.Context, replay.Source, replay.Query, calendar.Day, calendar.Day) (*A, error)) answerer[RangeRequest, A] {
	return func(ctx context.Context, log replay.Source, r RangeRequest) (*A, error) {
		source, q, err := r.Resolve(ctx, log)
		if err != nil {
			return nil, err
		}
		return f(ctx, source, q, r.From, r.To)
	}
}

func upcoming(ctx context.Context, log replay.Source, r UpcomingRequest) (*replay.Upcoming, error) {
	source, q, err := r.Resolve(ctx, log)
	if err != nil {
		return nil, err
	}
	return replay.UpcomingWithin(ctx, source, q, r.To, r.Margins)
}

func diff(ctx context.Context, log replay.Source, r DiffRequest) (*replay.Differences, error) {
	base, err := r.Base.resolve(ctx, log, "base.with", r.Securities)
	if err != nil {
		return nil, err
	}
	other, err := r.Other.resolve(ctx, log, "other.with", r.Securities)
	if err != nil {
		return nil, err
	}
	return replay.Diff(ctx, replay.Comparison{Base: base, Other: other, Securities: r.Securities, Methodologies: r.Methodologies, From: r.From, To: r.To})
}
