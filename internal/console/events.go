package console

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

// The page keeps the start of the latest events. "floatbook log" has the whole of them all.
const (
	mostEvents     = 5000
	mostEventBytes = 32 << 20
	mostCellBytes  = 2000
	everyStatus    = "all"
)

type storedEvents struct {
	// Count is of all that match, of which the sheet has the latest.
	Count int
	sheet *sheet[[]string]
}

var eventLayout = append(slices.Clip(report.Log),
	report.Column[report.LogRow]{Name: "event", Kind: report.Text, Cell: func(e report.LogRow) string { return cmp.Or(e.Text, string(e.Event)) }},
)

// askStored reads the log itself, because query.Log pages from the oldest event and a reader wants the newest.
func askStored(ctx context.Context, source replay.Source, _ query.Point, request query.LogRequest) (*storedEvents, error) {
	log, err := request.Open(ctx, source)
	if err != nil {
		return nil, err
	}
	var latest []replay.StoredEvent
	count, size := 0, 0
	for event, err := range log.Events(ctx) {
		if err != nil {
			return nil, err
		}
		latest, count, size = append(latest, event), count+1, size+len(event.Event)+len(event.Text)
		for len(latest) > mostEvents || (size > mostEventBytes && len(latest) > 1) {
			size -= len(latest[0].Event) + len(latest[0].Text)
			latest[0], latest = replay.StoredEvent{}, latest[1:]
		}
	}
	return &storedEvents{count, abridge(latest)}, nil
}

// abridge keeps the start of each cell, and puts the newest event first.
func abridge(stored []replay.StoredEvent) *sheet[[]string] {
	var layout report.Layout[[]string]
	for i, c := range eventLayout {
		layout = append(layout, report.Column[[]string]{Name: c.Name, Kind: c.Kind, Sparse: c.Sparse, Cell: func(row []string) string { return row[i] }})
	}
	var rows [][]string
	for _, event := range slices.Backward(stored) {
		opened, row := report.LogRowOf(event), make([]string, len(layout))
		for i, c := range eventLayout {
			row[i] = clip(c.Cell(opened), mostCellBytes)
		}
		rows = append(rows, row)
	}
	shown := []string{"seq", "recorded", "status", "subject", "type", "source", "id", "data", "why", "event"}
	if !slices.ContainsFunc(stored, func(e replay.StoredEvent) bool { return e.Rejection == nil }) {
		shown = slices.DeleteFunc(shown, func(name string) bool { return name == "data" }) // the fault needs the room
	}
	return newSheet(layout, rows, shown...)
}

func clip(text string, size int) string {
	if len(text) <= size {
		return strings.ToValidUTF8(text, "\ufffd")
	}
	return strings.ToValidUTF8(text[:size], "") + "…"
}

type eventsPage struct {
	*storedEvents
	Tabs []tab
}

func (c *console) showEvents(v *visit) (*eventsPage, error) {
	list, id := cmp.Or(v.Here.Get("list"), string(replay.Rejected)), v.Here.Get("id")
	request, empty := query.LogRequest{KnownAt: v.View.KnownAt}, "The log has no events"
	if list != everyStatus {
		request.Statuses, empty = []replay.EventStatus{replay.EventStatus(list)}, "The log has no "+list+" events"
		v.Title = capital(list) + " events"
	}
	if id != "" {
		request.Securities, empty = []events.SecurityID{events.SecurityID(id)}, empty+" for "+id
		v.Title += " for " + id
	}
	answer, err := c.stored.get(v, request)
	if err != nil {
		return nil, err
	}
	p := &eventsPage{storedEvents: answer}
	for _, name := range []string{string(replay.Rejected), string(replay.Waiting), string(replay.Retracted), everyStatus} {
		p.Tabs = append(p.Tabs, tab{Label: capital(name), Link: v.Here.To("/events").With("id", id).With("list", name), Current: name == list})
	}
	return p, answer.sheet.control(v, table{Label: v.Title, Search: "Any text of an event", Empty: empty + ".", name: "events-" + list})
}
