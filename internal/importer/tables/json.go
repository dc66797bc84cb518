package tables

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/go-faster/jx"
)

// maxListDepth is how deep in a document the rows are sought; maxLists, how many lists are tried.
const (
	maxListDepth = 5
	maxLists     = 256
)

var jsonStart = regexp.MustCompile("^((//|```).*\\s+)*" + `(\{\s*["}]|\[\s*([\[{"\]]|\d+\s*[,\]]|$))`)

// headerMembers name the list of columns that stands beside rows written as arrays.
var headerMembers = []string{"fields", "columns", "cols", "columnnames", "header", "headers", "headings", "colnames", "keys"}

type member struct {
	key   string
	value jx.Raw
}

// An item is one row's JSON.
type item struct {
	number int
	value  jx.Raw
}

func jsonSheets(document []byte, nested bool) ([]sheet, error) {
	if json.Valid(document) {
		value := jx.Raw(bytes.TrimSpace(document))
		sheets, notes := documentSheets(value, nested), notesIn(nil, "", value, 0)
		for i := range sheets {
			sheets[i].notes = notes
		}
		return sheets, nil
	}
	if first, _, _ := bytes.Cut(bytes.TrimSpace(document), []byte("\n")); !json.Valid(first) {
		err := json.Unmarshal(document, new(json.RawMessage))
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			err = fmt.Errorf("line %d: %w", 1+bytes.Count(document[:syntax.Offset], []byte("\n")), err)
		}
		return nil, fmt.Errorf("not valid JSON: %w; mend it, or download the file again", err)
	}
	var items []item
	number := 0
	for line := range bytes.Lines(document) {
		number++
		if len(bytes.TrimSpace(line)) > 0 {
			items = append(items, item{number, bytes.TrimSpace(line)})
		}
	}
	if nested {
		return nestedSheets(items, true), nil
	}
	return []sheet{listSheet(sheet{byLine: true}, items)}, nil
}

func documentSheets(value jx.Raw, nested bool) []sheet {
	if s, byColumn := columnSheet(value); byColumn {
		return []sheet{s}
	}
	if nested && value.Type() == jx.Array {
		return nestedSheets(itemsOf(value), false)
	} else if nested {
		return nestedSheets([]item{{1, value}}, false)
	}
	if sheets := findLists(nil, value, sheet{}, 0); len(sheets) > 0 || value.Type() != jx.Object {
		return sheets
	}
	return []sheet{listSheet(sheet{}, []item{{1, value}})}
}

// maxNotes is how many of the texts around a document's rows are kept.
const maxNotes = 1024

// notesIn adds the plain members and lists of sentences that stand outside the rows, any of which may state a unit.
func notesIn(notes []string, key string, value jx.Raw, depth int) []string {
	switch kind := value.Type(); {
	case depth > maxListDepth || len(notes) >= maxNotes || slices.Contains(headerMembers, Key(key)):
	case kind == jx.Object:
		members, _ := membersOf(value)
		for _, m := range members {
			notes = notesIn(notes, m.key, m.value, depth+1)
		}
	case kind != jx.Array:
		notes = append(notes, Key(key)+": "+jsonCell(value).Text)
	case key == "tables" || value[1:].Type() == jx.String:
		for _, it := range itemsOf(value) {
			notes = notesIn(notes, key, it.value, depth+1)
		}
	}
	return notes
}

// findLists adds each list within value, with the header and the facts that stand beside it.
func findLists(sheets []sheet, value jx.Raw, around sheet, depth int) []sheet {
	if depth > maxListDepth || len(sheets) >= maxLists {
		return sheets
	}
	if value.Type() == jx.Array {
		items := itemsOf(value)
		if len(items) == 0 {
			return sheets
		}
		sheets = append(sheets, listSheet(around, items))
		if len(items) <= maxLists && around.name == "tables" { // the Taiwan Stock Exchange's reports of several tables
			for i, table := range items {
				around.name = fmt.Sprintf("tables.%d", i+1)
				sheets = findLists(sheets, table.value, around, depth+1)
			}
		}
		return sheets
	}
	members, _ := membersOf(value)
	inner := sheet{facts: map[string]string{}}
	maps.Copy(inner.facts, around.facts)
	members = slices.DeleteFunc(members, inner.take)
	for _, m := range members {
		inner.name = strings.TrimPrefix(around.name+"."+m.key, ".")
		sheets = findLists(sheets, m.value, inner, depth+1)
	}
	return sheets
}

// take keeps a member that describes the rows, and reports whether it was one.
func (s *sheet) take(m member) bool {
	switch kind := m.value.Type(); {
	case kind == jx.Array && slices.Contains(headerMembers, Key(m.key)):
		s.header = nil
		for _, column := range itemsOf(m.value) {
			var described struct{ Name, Title, Label string }
			_ = json.Unmarshal(column.value, &described) // a plain name is not an object
			s.header = append(s.header, cmp.Or(described.Name, described.Title, described.Label, jsonCell(column.value).Text))
		}
	case kind == jx.Array || kind == jx.Object:
		return false
	case len(s.facts) < MaxColumns:
		s.facts[Key(m.key)] = jsonCell(m.value).Text
	}
	return true
}

func listSheet(s sheet, items []item) sheet {
	s.format = "JSON"
	if title := s.facts["title"]; title != "" {
		s.titles = []string{title}
	}
	if items[0].value.Type() != jx.Array && len(s.header) > 1 { // notes that stand beside the rows do not share their columns
		s.header = nil
	}
	read := func(value jx.Raw) Row { return arrayRow(value, len(s.header)) }
	if items[0].value.Type() == jx.Object {
		columns := map[string]int{}
		s.header = []string{}
		for _, it := range items {
			members, _ := membersOf(it.value)
			for _, m := range members {
				if _, seen := columns[Key(m.key)]; !seen && len(columns) < MaxColumns {
					columns[Key(m.key)], s.header = len(s.header), append(s.header, m.key)
				}
			}
		}
		read = func(value jx.Raw) Row { return objectRow(value, columns) }
	}
	s.rows = jsonRows(items, read)
	return s
}

func jsonRows(items []item, read func(jx.Raw) Row) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		for _, it := range items {
			row := read(it.value)
			row.Number = it.number
			if !yield(row, nil) {
				return
			}
		}
	}
}

var errNotObject = errors.New("the row is not one whole JSON object; write it as the other rows are")

func objectRow(value jx.Raw, columns map[string]int) Row {
	members, whole := membersOf(value)
	if !whole {
		return Row{Fault: errNotObject}
	}
	row := Row{Cells: make([]Cell, len(columns))}
	for _, m := range members {
		column, known := columns[Key(m.key)]
		if !known {
			return Row{Fault: errTooWide}
		}
		if row.Cells[column] != (Cell{}) {
			return Row{Fault: fmt.Errorf("%.40q is given twice; keep one", m.key)}
		}
		row.Cells[column] = jsonCell(m.value)
	}
	return row
}

func arrayRow(value jx.Raw, width int) Row {
	if !jx.Valid(value) {
		return Row{Fault: errors.New("the row is not valid JSON; write it as the other rows are")}
	}
	if value.Type() != jx.Array {
		return Row{Cells: []Cell{jsonCell(value)}}
	}
	var row Row
	for _, it := range itemsOf(value) {
		if len(row.Cells) == MaxColumns {
			return Row{Fault: errTooWide}
		}
		row.Cells = append(row.Cells, jsonCell(it.value))
	}
	if width > 0 && len(row.Cells) != width {
		row.Fault = fmt.Errorf("the row has %d values for %d fields; give one for each", len(row.Cells), width)
	}
	return row
}

// jsonCell keeps a number's own digits, and a list or object as its JSON.
func jsonCell(value jx.Raw) Cell {
	switch value.Type() {
	case jx.String:
		text, _ := jx.DecodeBytes(value).Str() // its syntax has been checked
		return typed(text)
	case jx.Number:
		return Cell{string(value), Number}
	case jx.Null:
		return Cell{Kind: Null}
	default:
		return Cell{Text: string(value)}
	}
}

func itemsOf(list jx.Raw) []item {
	var items []item
	_ = jx.DecodeBytes(list).Arr(func(d *jx.Decoder) error { // its syntax has been checked
		value, err := d.Raw()
		items = append(items, item{len(items) + 1, bytes.TrimSpace(value)})
		return err
	})
	return items
}

func membersOf(object jx.Raw) (members []member, whole bool) {
	d := jx.DecodeBytes(object)
	err := d.Obj(func(d *jx.Decoder, key string) error {
		value, err := d.Raw()
		members = append(members, member{key, bytes.TrimSpace(value)})
		return err
	})
	if err != nil || d.Next() != jx.Invalid {
		return nil, false
	}
	return members, true
}
