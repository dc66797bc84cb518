package replay

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/floatbook/floatbook/events"
)

// A Citation says what a cause was, and when.
type Citation struct {
	events.Ref
	Type     events.Type `json:"type"`
	Subject  string      `json:"subject,omitzero"`
	Time     time.Time   `json:"time"`
	Recorded time.Time   `json:"recorded"`
	// Summary is the event's data in a few words, for people. Only an explanation has it.
	Summary string `json:"summary,omitzero"`
	// SourceRow is the file and row from which the event was imported. Only an explanation has it.
	SourceRow string `json:"source_row,omitzero"`
}

// Label names the event for people: by its file and row if it was imported, and otherwise by its source and id.
func (c Citation) Label() string { return cmp.Or(c.SourceRow, c.String()) }

func sourceRow(event []byte) (row string) {
	var envelope map[string]json.RawMessage
	_ = json.Unmarshal(event, &envelope)                          // an accepted event is an object
	_ = json.Unmarshal(envelope[events.SourceRowAttribute], &row) // most events have none
	return row
}

func cite(r *events.Record) Citation {
	return Citation{Ref: r.Event.Ref, Type: r.Event.Type(), Subject: r.Event.Subject, Time: r.Event.Time, Recorded: r.Recorded.UTC()}
}

// summarise writes an event's data as the feed spelled it, such as "limit 42%, effective 2024-07-01".
func summarise(event []byte) string {
	const longest = 240
	var envelope map[string]json.RawMessage
	_ = json.Unmarshal(event, &envelope) // an accepted event is an object, and one with no data has no summary
	members := json.NewDecoder(bytes.NewReader(envelope["data"]))
	_, _ = members.Token()
	var parts []string
	for members.More() {
		var value json.RawMessage
		name, err := members.Token()
		if err != nil || members.Decode(&value) != nil {
			break
		}
		parts = append(parts, fmt.Sprint(name, " ", inWords(value)))
	}
	text := []rune(strings.Join(parts, ", "))
	if len(text) > longest {
		return string(text[:longest]) + "…"
	}
	return string(text)
}

func inWords(value json.RawMessage) string {
	var text string
	var texts []string
	var items []json.RawMessage
	switch {
	case string(value) == "null" || string(value) == "[]":
		return "none"
	case json.Unmarshal(value, &text) == nil:
		return text
	case json.Unmarshal(value, &texts) == nil:
		return strings.Join(texts, " ")
	case json.Unmarshal(value, &items) == nil:
		return fmt.Sprintf("(%d)", len(items))
	}
	return string(value)
}

// causes lists every cause that the explanation names.
func (e *Explanation) causes() []*events.Cause {
	var causes []*events.Cause
	add := func(list []events.Cause) {
		for i := range list {
			causes = append(causes, &list[i])
		}
	}
	if e.Change != nil {
		add(e.Change.Causes)
	}
	for _, change := range slices.Concat(e.Earlier, e.Scheduled, e.Expected) {
		add(change.Causes)
	}
	for _, change := range e.ScheduledShares {
		add(change.Causes)
	}
	for _, entry := range e.Trail {
		causes = append(causes, entry.Event)
		for i := range entry.Holders {
			causes = append(causes, &entry.Holders[i].Cause)
		}
		for _, note := range entry.Notes {
			add(note.Causes)
		}
	}
	return causes
}

// nameCauses reads each cause from the log once, and lists it in Events.
func (e *Explanation) nameCauses(q Query, source Source) error {
	cited := map[events.Seq]Citation{}
	for _, cause := range e.causes() {
		if cause == nil || cause.Seq == 0 {
			continue
		}
		if _, read := cited[cause.Seq]; !read {
			r, err := source.Record(cause.Seq)
			if err != nil {
				return err
			}
			citation := cite(r)
			citation.Summary = summarise(r.Raw)
			citation.SourceRow = sourceRow(r.Raw)
			if q.Restated {
				citation.Recorded = r.Event.Time.UTC()
			}
			cited[cause.Seq] = citation
		}
		cause.Ref = cited[cause.Seq].Ref
	}
	for _, seq := range slices.Sorted(maps.Keys(cited)) {
		e.Events = append(e.Events, cited[seq])
	}
	return nil
}
