package tables

import (
	"slices"
	"strconv"

	"github.com/go-faster/jx"
)

// columnSheet reads an object that holds one whole column in each member, as data frames are saved.
func columnSheet(document jx.Raw) (sheet, bool) {
	members, _ := membersOf(document)
	if len(members) < 2 || len(members) > MaxColumns {
		return sheet{}, false
	}
	s := sheet{format: "JSON"}
	var columns [][]member
	for _, m := range members {
		cells := cellsOfColumn(m.value)
		if cells == nil || columns != nil && !slices.EqualFunc(cells, columns[0], func(a, b member) bool { return a.key == b.key }) {
			return sheet{}, false
		}
		s.header, columns = append(s.header, m.key), append(columns, cells)
	}
	s.rows = func(yield func(Row, error) bool) {
		for i := range columns[0] {
			row := Row{Number: i + 1, Cells: make([]Cell, len(columns))}
			for j, cells := range columns {
				row.Cells[j] = jsonCell(cells[i].value)
			}
			if !yield(row, nil) {
				return
			}
		}
	}
	return s, true
}

// cellsOfColumn returns the plain values of a list, or of an object whose keys are numbers, and nil for anything else.
func cellsOfColumn(value jx.Raw) []member {
	isPlain := func(v jx.Raw) bool { return v.Type() != jx.Array && v.Type() != jx.Object }
	var cells []member
	if value.Type() == jx.Array && isPlain(value[1:]) {
		for _, it := range itemsOf(value) {
			cells = append(cells, member{"0", it.value})
		}
	} else if value.Type() == jx.Object {
		cells, _ = membersOf(value)
	}
	for _, cell := range cells {
		if _, err := strconv.Atoi(cell.key); err != nil || !isPlain(cell.value) {
			return nil
		}
	}
	return cells
}
