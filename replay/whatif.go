package replay

import (
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
)

// A WhatIf is a [Source] that lays other parameters or further events over a log. It stores nothing.
type WhatIf struct {
	Log Source
	// Parameters are laid over those that the log recorded, from its start or from their own dates.
	Parameters events.Parameters

	// Added are the records that follow End, the last of Log to count, and are numbered on from it.
	// Clock is the log's clock at End: an answer about a later day is a forecast. With none added, all of Log counts.
	Added []*events.Record
	End   events.Seq
	Clock time.Time

	// Follow is a security, or empty. A query that gives no last day then looks ahead until the what-if's last effect on its weights.
	Follow events.SecurityID
}

func (w *WhatIf) supposes(seq events.Seq) bool { return len(w.Added) > 0 && seq > w.End }

// Records implements [Source].
func (w *WhatIf) Records(after events.Seq) iter.Seq2[*events.Record, error] {
	return w.over(w.Log.Records(after), after)
}

// over lays the what-if over the log's records after a place.
func (w *WhatIf) over(log records, after events.Seq) records {
	if len(w.Added) == 0 && len(w.Parameters) == 0 {
		return log
	}
	return func(yield func(*events.Record, error) bool) {
		for r, err := range log {
			if err != nil {
				yield(nil, err)
				return
			}
			if w.supposes(r.Seq) {
				break
			}
			if !yield(w.configure(r), nil) {
				return
			}
		}
		for _, r := range w.Added {
			if r.Seq > after && !yield(r, nil) {
				return
			}
		}
	}
}

// Record implements [Source].
func (w *WhatIf) Record(seq events.Seq) (*events.Record, error) {
	if w.supposes(seq) {
		return Records(w.Added).Record(seq - w.End)
	}
	r, err := w.Log.Record(seq)
	if err != nil {
		return nil, err
	}
	return w.configure(r), nil
}

func (w *WhatIf) configure(r *events.Record) *events.Record {
	if r.Kind != events.RecordConfigured || len(w.Parameters) == 0 {
		return r
	}
	changed, settings := *r, *revision.Resolve(spelledOut(r.Settings))
	parameters := events.Parameters{}
	maps.Copy(parameters, settings.Parameters)
	for name, values := range w.Parameters {
		if len(values) > 0 {
			earlier := slices.DeleteFunc(slices.Clone(parameters[name]), func(v events.DatedValue) bool { return v.From >= values[0].From })
			parameters[name] = append(earlier, values...)
		}
	}
	changed.Settings, settings.Parameters = &settings, parameters
	return &changed
}
