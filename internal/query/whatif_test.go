package query_test

import (
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/replay"
)

// A countedLog is a stored log that counts the passes over its records.
type countedLog struct {
	*snapshot.Source
	passes int
}

func (l *countedLog) Records(after events.Seq) iter.Seq2[*events.Record, error] {
	l.passes++
	return l.Source.Records(after)
}

func TestWhatIfsAreCheckedWithoutAPassOverAStoredLog(t *testing.T) {
	p := serve(t)
	late := strings.Replace(registration("B", `"free_float":0.5`), "2024-01-02", "2024-02-01", 1)
	p.Publish(registration("A", `"free_float":0.8`), event("region", "2024-01-03", "region.completed", "japan", ""),
		event("limit", "2024-01-10", "fol.changed", "A", `"limit":0.4`), late, clock("2024-03-01"))
	log := &countedLog{Source: p.View()}
	defer func() { must(t, log.Close()) }()

	again := func(id string) string {
		return strings.Replace(registration(id, `"free_float":0.1`), `"id":"`, `"id":"again `, 1)
	}
	undo := func(id string) string {
		return event("undo", "2024-01-01", "event.retracted", "", `"source":"test","id":"`+id+`"`)
	}
	for _, c := range []struct {
		knownAt  string
		with     []string
		end      events.Seq // the settings are record 1
		rejected events.Code
	}{
		{"", []string{again("C")}, 6, ""},
		{"", []string{again("B")}, 0, events.CodeAlreadyRegistered},
		{"", []string{undo("B"), again("B")}, 6, ""},
		{"", []string{event("limit", "2024-03-02", "fol.changed", "B", `"limit":0.3`)}, 0, events.CodeConflict},
		{"2024-01-31", []string{again("B")}, 4, ""},
		{"2024-01-10T12:00:00Z", []string{undo("limit")}, 4, ""},
		{"2024-01-09", []string{undo("limit")}, 0, events.CodeUnknownEvent},
	} {
		view := whatIf(c.with...)
		view.KnownAt = viewOf(t, c.knownAt, false).KnownAt
		source, _, err := query.Scope{ReadOptions: view}.Resolve(t.Context(), log)
		switch supposed, _ := source.(*replay.WhatIf); {
		case c.rejected == "" && (err != nil || supposed.End != c.end):
			t.Errorf("%+v gives %+v, %v", c, supposed, err)
		case c.rejected != "" && (err == nil || !slices.ContainsFunc(query.ErrorOf(err).Rejected, func(r query.RejectedWhatIf) bool { return r.Code == c.rejected })):
			t.Errorf("%+v gives %v", c, err)
		}
	}
	if log.passes > 0 {
		t.Errorf("the checks read the log %d times", log.passes)
	}
}
