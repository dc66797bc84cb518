package tables

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

var htmlTag = regexp.MustCompile(`(?i)<(!doctype|\?xml|html|head|meta|body|table|div|style)\b`)

func htmlSheets(document []byte) ([]sheet, error) {
	root, err := html.Parse(bytes.NewReader(document))
	if err != nil {
		return nil, fmt.Errorf("the page cannot be read: %w; save the table as CSV", err)
	}
	var sheets []sheet
	var heading []string
	for node := range root.Descendants() {
		switch node.DataAtom {
		case atom.H1, atom.H2, atom.H3:
			heading = []string{textOf(node)}
		case atom.Table:
			s := sheet{name: fmt.Sprintf("table %d", len(sheets)+1), format: "HTML", titles: slices.Clone(heading), rows: htmlRows(node, len(document)+spannedCells)}
			for child := range node.ChildNodes() {
				if child.DataAtom == atom.Caption {
					s.titles = append(s.titles, textOf(child))
				}
			}
			sheets = append(sheets, s)
		default:
		}
	}
	if len(sheets) == 0 {
		return nil, errors.New("the page has no table; if a script draws it, use the site's download, or save the page from a browser")
	}
	notes := textAround(root)
	for i := range sheets {
		sheets[i].notes = notes
	}
	return sheets, nil
}

// A span is a cell that reaches into later rows.
type span struct {
	cell Cell
	rows int
}

// spannedCells is how many more cells than its page has bytes a table may have. Only spans can give so many.
const spannedCells = 100_000

func htmlRows(table *html.Node, mostCells int) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		number, cells := 0, 0
		for section := range table.ChildNodes() { // the parser puts every row in a head, body or foot
			spans := map[int]span{}
			for tr := range section.ChildNodes() {
				if tr.DataAtom != atom.Tr {
					continue
				}
				row := htmlRow(tr, spans)
				number, cells = number+1, cells+len(row.Cells)
				if cells > mostCells {
					yield(Row{}, fmt.Errorf("by row %d, rowspan and colspan make over %d cells; save the table as CSV", number, mostCells))
					return
				}
				row.Number = number
				if !yield(row, nil) {
					return
				}
			}
		}
	}
}

func htmlRow(tr *html.Node, spans map[int]span) Row {
	var row Row
	fromAbove := func() {
		for s := spans[len(row.Cells)]; s.rows > 0; s = spans[len(row.Cells)] {
			spans[len(row.Cells)] = span{s.cell, s.rows - 1}
			row.Merged, row.Cells = append(row.Merged, len(row.Cells)), append(row.Cells, s.cell)
		}
	}
	for td := range tr.ChildNodes() {
		if td.DataAtom != atom.Td && td.DataAtom != atom.Th {
			continue
		}
		fromAbove()
		cell, down := typed(textOf(td)), reach(td, "rowspan")-1
		for range reach(td, "colspan") {
			if len(row.Cells) >= MaxColumns {
				return Row{Fault: errTooWide}
			}
			spans[len(row.Cells)] = span{cell, down}
			row.Cells, cell = append(row.Cells, cell), Cell{}
		}
	}
	fromAbove()
	return row
}

func reach(td *html.Node, name string) int {
	for _, attribute := range td.Attr {
		if n, err := strconv.Atoi(attribute.Val); attribute.Key == name && err == nil {
			return max(n, 1)
		}
	}
	return 1
}
