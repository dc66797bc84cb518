package query

import (
	"context"
	"encoding/json"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/whatif"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// ReadOptions say how a request wants the log read. The zero value is the whole log, as published.
type ReadOptions struct {
	KnownAt    Moment            `json:"known_at,omitzero" jsonschema_description:"Use only what was recorded by this time. A date means the end of that day in UTC."`
	Restated   bool              `json:"restated,omitzero" jsonschema_description:"Leave out retracted events, and take the rest as if each had come on time."`
	With       []json.RawMessage `json:"with,omitempty" query:"-" jsonschema_description:"What-if events, as in /v1/event.schema.json, learned after the end of the log and never stored."`
	Parameters events.Parameters `json:"parameters,omitempty" query:"-" jsonschema_description:"What-if parameters by full name, laid over those in the log."`
}

// resolve lays the what-if over a log. list is the name under which the request has the events.
// It fails if any is rejected, since a program could take the answer for that of its whole what-if.
func (v ReadOptions) resolve(ctx context.Context, log replay.Source, list string) (replay.Side, error) {
	side := replay.Side{Source: log, View: replay.View{KnownAt: v.KnownAt.Last(), Restated: v.Restated}}
	if len(v.With) == 0 && len(v.Parameters) == 0 {
		return side, nil
	}
	if _, err := projections.Parameters(v.Parameters); err != nil {
		return side, newError(BadRequest, "%.2000s", err)
	}
	whatIf := &replay.WhatIf{Log: log, Parameters: v.Parameters}
	side.Source = whatIf
	if len(v.With) == 0 {
		return side, nil
	}
	rejected, err := whatif.Add(ctx, whatIf, v.With, side.KnownAt)
	side.KnownAt = time.Time{} // the what-if's own log ends there
	if len(rejected) == 0 {
		return side, err
	}
	bad := newError(BadRequest, "%s[%d] is rejected: %s", list, rejected[0].Index, &rejected[0].Rejection)
	for _, r := range rejected {
		bad.Rejected = append(bad.Rejected, RejectedWhatIf{list, r.Index, r.Rejection})
	}
	return side, bad
}
