package query

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/lookup"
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
	WhatIf     whatif.Values     `json:"what_if,omitzero" jsonschema_description:"A what-if in plain values. With no last day, the answer runs until its last effect."`
}

// resolve lays the what-if over a log. list is the name under which the request has the events.
// It fails if any event is rejected, because a program could mistake the answer for that of its whole what-if.
func (v ReadOptions) resolve(ctx context.Context, log replay.Source, list string, selected []events.SecurityID) (replay.Side, error) {
	side := replay.Side{Source: log, View: replay.View{KnownAt: v.KnownAt.Last(), Restated: v.Restated}}
	values, err := valuesFor(ctx, log, v.WhatIf, selected)
	if err != nil {
		return side, err
	}
	hasEvents := len(v.With) > 0 || values.Changes()
	if !hasEvents && len(v.Parameters) == 0 {
		return side, nil
	}
	if _, err := projections.Parameters(v.Parameters); err != nil {
		return side, newError(BadRequest, "%.2000s", err)
	}
	whatIf := &replay.WhatIf{Log: log, Parameters: v.Parameters}
	side.Source = whatIf
	if !hasEvents {
		return side, nil
	}
	rejected, err := whatif.AddWithValues(ctx, whatIf, v.With, values, side.KnownAt)
	if _, badValue := errors.AsType[*whatif.ValueError](err); badValue {
		return side, newError(BadRequest, "%s", err)
	}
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

// valuesFor gives a what-if's values the id of their security, which by default is the one that the query selects.
func valuesFor(ctx context.Context, log replay.Source, values whatif.Values, selected []events.SecurityID) (whatif.Values, error) {
	if values.Security != "" {
		selected = []events.SecurityID{values.Security}
	}
	switch {
	case !values.Changes() && (values.Security != "" || values.Effective != 0):
		return values, newError(BadRequest, "the what-if changes nothing; give it a limit, a foreign holding, a stake, a holder type or a lock-up expiry")
	case !values.Changes():
		return values, nil
	case len(selected) != 1:
		return values, newError(BadRequest, "the what-if needs one security; name it with --with-security, or with what_if.security in a request")
	}
	ids, err := lookup.Resolve(ctx, log, selected)
	if err == nil {
		values.Security = ids[0]
	}
	return values, err
}
