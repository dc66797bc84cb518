package report

import (
	"fmt"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// A NoteRow is one finding of an explanation's trail.
type NoteRow struct {
	of    *replay.Explanation
	entry *rules.Entry
	rules.Note
}

// NoteRows lists every finding of the explanations in order, each holder's treatment among them.
func NoteRows(explanations []replay.Explanation) []NoteRow {
	var rows []NoteRow
	for i := range explanations {
		e := &explanations[i]
		for _, entry := range e.Trail {
			for _, h := range entry.Holders {
				text := fmt.Sprintf("%s holds %s shares, %s: %s", h.Holder, h.Shares, Percent(h.Stake), treatment(h))
				if h.Lockups != "" {
					text += " (lock-ups: " + h.Lockups + ")"
				}
				rows = append(rows, NoteRow{e, entry, rules.Note{Rule: h.Rule, Clause: h.Clause, Outcome: rules.Measured, Text: text, Causes: []events.Cause{h.Cause}}})
			}
			for _, note := range entry.Notes {
				rows = append(rows, NoteRow{e, entry, note})
			}
		}
	}
	return rows
}

// Notes is the layout of explain's CSV. New columns go at the end.
var Notes = Layout[NoteRow]{
	{Name: "security", Kind: ID, Cell: func(n NoteRow) string { return string(n.of.Security) }},
	{Name: "methodology", Cell: func(n NoteRow) string { return string(n.of.Methodology) }},
	{Name: "day", Cell: func(n NoteRow) string { return n.entry.Day.String() }},
	{Name: "occasion", Cell: func(n NoteRow) string { return string(n.entry.Occasion) }},
	{Name: "title", Kind: Text, Cell: func(n NoteRow) string { return n.entry.Title }},
	{Name: "event", Kind: Text, Cell: func(n NoteRow) string {
		if n.entry.Event == nil {
			return ""
		}
		return n.entry.Event.String()
	}},
	{Name: "rule", Cell: func(n NoteRow) string { return string(n.Rule) }},
	{Name: "clause", Cell: func(n NoteRow) string { return n.Clause }},
	{Name: "outcome", Cell: func(n NoteRow) string { return string(n.Outcome) }},
	{Name: "text", Kind: Text, Cell: func(n NoteRow) string { return n.Text }},
	{Name: "causes", Kind: Text, Cell: func(n NoteRow) string {
		refs := make([]string, len(n.Causes))
		for i, cause := range n.Causes {
			refs[i] = cause.String()
		}
		return Join(refs)
	}},
	{Name: "weight_as_of", Kind: Ratio, Cell: func(n NoteRow) string { return n.of.Weight.Weight.String() }},
}
