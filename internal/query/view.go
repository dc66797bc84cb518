package query

import (
	"context"
	"encoding/json"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A ReadOptions is how a request wants the log read. The zero View is the whole log, as published.
type ReadOptions struct {
	KnownAt    Moment            `json:"known_at,omitzero" jsonschema_description:"Use only what was recorded by this time. A date means the end of that day in UTC."`
	Restated   bool              `json:"restated,omitzero" jsonschema_description:"Leave out retracted events, and take the rest as if each had come on time."`
	With       []json.RawMessage `json:"with,omitempty" query:"-" jsonschema_description:"What-if events, as in /v1/event.schema.json, learned after the end of the log and never stored."`
	Parameters events.Parameters `json:"parameters,omitempty" query:"-" jsonschema_description:"What-if parameters by full name, laid over those in the log."`
}

// resolve lays the view's what-ifs over a log. list is the name under which the request has the events.
func (v ReadOptions) resolve(ctx context.Context, log replay.Source, list string) (replay.Side, error) {
	side := replay.Side{Source: log, View: replay.View{KnownAt: v.KnownAt.Last(), Restated: v.Restated}}
	if len(v.With) == 0 && len(v.Parameters) == 0 {
		return side, nil
	}
	if _, err := projections.Parameters(v.Parameters); err != nil {
		return side, fail(BadRequest, "%.2000s", err)
	}
	whatIf := &replay.WhatIf{Log: log, Parameters: v.Parameters}
	side.Source = whatIf
	if len(v.With) == 0 {
		return side, nil
	}
	s := newSupposition(v.With)
	if err := s.meet(ctx, whatIf, side.KnownAt); err != nil {
		return side, err
	}
	side.KnownAt = time.Time{} // the what-if's own log ends there
	return side, s.admit(ctx, whatIf, list)
}
