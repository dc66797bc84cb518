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

	"github.com/go-faster/jx"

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

// eachMember visits those of an object in an accepted event, which is sound JSON.
// It does not use encoding/json, which takes several times as long to pass over a large register.
func eachMember(object []byte, visit func(name string, value []byte)) {
	_ = jx.DecodeBytes(object).Obj(func(d *jx.Decoder, name string) error { // an event with no data has no members
		value, err := d.Raw()
		visit(name, bytes.TrimSpace(value))
		return err
	})
}

// describe fills in what only an event's own bytes say.
func (c *Citation) describe(event []byte) {
	eachMember(event, func(name string, value []byte) {
		switch name {
		case "data":
			c.Summary = summarise(value)
		case events.SourceRowAttribute:
			_ = json.Unmarshal(value, &c.SourceRow) // one that is not text names no row
		}
	})
}

func cite(r *events.Record) Citation {
	return Citation{Ref: r.Event.Ref, Type: r.Event.Type(), Subject: r.Event.Subject, Time: r.Event.Time, Recorded: r.Recorded.UTC()}
}

// summarise writes an event's data as the feed spelled it, such as "limit 42%, effective 2024-07-01".
func summarise(data []byte) string {
	const longest = 240
	var parts []string
	eachMember(data, func(name string, value []byte) { parts = append(parts, name+" "+inWords(value)) })
	text := []rune(strings.Join(parts, ", "))
	if len(text) > longest {
		return string(text[:longest]) + "…"
	}
	return string(text)
}

func inWords(value []byte) string {
	var text string
	var texts []string
	items, ofObjects := 0, false
	_ = jx.DecodeBytes(value).Arr(func(d *jx.Decoder) error { // any other value has no items
		items, ofObjects = items+1, ofObjects || d.Next() == jx.Object
		return d.Skip()
	})
	switch {
	case string(value) == "null" || string(value) == "[]":
		return "none"
	case items == 0 && json.Unmarshal(value, &text) == nil:
		return text
	case !ofObjects && json.Unmarshal(value, &texts) == nil:
		return strings.Join(texts, " ")
	case items > 0:
		return fmt.Sprintf("(%d)", items)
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
			citation.describe(r.Raw)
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
