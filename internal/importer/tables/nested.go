package tables

import (
	"cmp"
	"slices"
	"strings"

	"github.com/go-faster/jx"
)

// maxNestings is how many of a document's inner lists are tried as its rows.
const maxNestings = 16

// A leaf is a plain value within nested JSON, under the names of the members that lead to it.
type leaf struct {
	path string
	cell Cell
}

// nestedSheets reads each list of objects as rows that also carry the members of the objects around them.
func nestedSheets(roots []item, byLine bool) []sheet {
	var lists []string
	for _, root := range roots {
		lists = listPaths(lists, root.value, "", 0)
	}
	if lists == nil {
		lists = []string{""}
	}
	var sheets []sheet
	for _, list := range lists {
		sheets = append(sheets, nestedSheet(roots, list, byLine))
	}
	return sheets
}

func isListOfObjects(value jx.Raw) bool {
	return value.Type() == jx.Array && value[1:].Type() == jx.Object
}

func join(path, key string) string { return strings.TrimPrefix(path+"."+key, ".") }

func listPaths(paths []string, object jx.Raw, path string, depth int) []string {
	if depth > maxListDepth || object.Type() != jx.Object {
		return paths
	}
	members, _ := membersOf(object)
	for _, m := range members {
		inner := join(path, m.key)
		if !isListOfObjects(m.value) {
			paths = listPaths(paths, m.value, inner, depth+1)
			continue
		}
		if len(paths) < maxNestings && !slices.Contains(paths, inner) {
			paths = append(paths, inner)
		}
		for _, it := range itemsOf(m.value) {
			paths = listPaths(paths, it.value, inner, depth+1)
		}
	}
	return paths
}

// A flattening collects one object's leaves, and the items of the list that leads to the rows.
type flattening struct {
	list   string
	leaves []leaf
	items  []item
	path   string // of the items
}

func (f *flattening) add(object jx.Raw, path string, depth int) {
	members, _ := membersOf(object)
	for _, m := range members {
		switch inner := join(path, m.key); {
		case m.value.Type() == jx.Array && strings.HasPrefix(f.list+".", inner+"."):
			f.items, f.path = itemsOf(m.value), inner
		case m.value.Type() == jx.Object && depth < maxListDepth:
			f.add(m.value, inner, depth+1)
		case !isListOfObjects(m.value) && len(f.leaves) < MaxColumns:
			f.leaves = append(f.leaves, leaf{inner, jsonCell(m.value)})
		}
	}
}

// flatten yields the leaves of each row under an object, and reports whether to go on.
func flatten(object jx.Raw, path, list string, around []leaf, yield func([]leaf) bool) bool {
	f := flattening{list: list, leaves: slices.Clip(around)}
	f.add(object, path, 0)
	if path == list {
		return yield(f.leaves)
	}
	for _, it := range f.items {
		if !flatten(it.value, f.path, list, f.leaves, yield) {
			return false
		}
	}
	return true
}

func nestedSheet(roots []item, list string, byLine bool) sheet {
	columns := map[string]int{}
	var paths []string
	for _, root := range roots {
		flatten(root.value, "", list, nil, func(leaves []leaf) bool {
			for _, l := range leaves {
				if _, seen := columns[l.path]; !seen && len(paths) < MaxColumns {
					columns[l.path], paths = len(paths), append(paths, l.path)
				}
			}
			return true
		})
	}
	rows := func(yield func(Row, error) bool) {
		number := 0
		emit := func(row Row, root item) bool {
			number++
			if row.Number = number; byLine {
				row.Number = root.number
			}
			return yield(row, nil)
		}
		for _, root := range roots {
			if _, whole := membersOf(root.value); !whole && !emit(Row{Fault: errNotObject}, root) {
				return
			} else if whole && !flatten(root.value, "", list, nil, func(leaves []leaf) bool { return emit(leafRow(leaves, columns), root) }) {
				return
			}
		}
	}
	return sheet{name: cmp.Or(list, "rows"), format: "JSON", byLine: byLine, header: shortNames(paths), rows: rows}
}

func leafRow(leaves []leaf, columns map[string]int) Row {
	row := Row{Cells: make([]Cell, len(columns))}
	for _, l := range leaves {
		column, known := columns[l.path]
		if !known {
			return Row{Fault: errTooWide}
		}
		row.Cells[column] = l.cell
	}
	return row
}

// shortNames names each column by the end of its path. Where two end alike, the deeper one takes the short name.
func shortNames(paths []string) []string {
	names, depths := make([]string, len(paths)), map[string]int{}
	for i, path := range paths {
		parts := strings.Split(path, ".")
		last := len(parts) - 1
		switch key := Key(parts[last]); {
		case last > 0 && (key == "value" || key == "raw"):
			names[i] = parts[last-1]
		case last > 0 && (key == "name" || key == "id" || key == "code"):
			names[i] = join(parts[last-1], parts[last])
		default:
			names[i] = parts[last]
		}
		depths[names[i]] = max(depths[names[i]], last)
	}
	for i, path := range paths {
		if strings.Count(path, ".") < depths[names[i]] {
			names[i] = "outer." + path
		}
	}
	return names
}
