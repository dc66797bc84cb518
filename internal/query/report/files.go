package report

import (
	"io"
	"iter"
	"slices"
	"strconv"

	"github.com/floatbook/floatbook/internal/calc/levels"
	"github.com/floatbook/floatbook/replay"
)

// datedConstituents is the layout of the members in a day's files. New columns go at the end.
var datedConstituents = slices.Concat(Layout[levels.Constituent]{
	{Name: "day", Cell: func(c levels.Constituent) string { return c.Day.String() }},
}, Constituents)

// proForma is the layout of the members after the coming review. New columns go at the end.
var proForma = slices.Concat(Layout[replay.ProFormaConstituent]{
	{Name: "review", Cell: func(c replay.ProFormaConstituent) string { return c.Review.String() }},
	{Name: "forecast", Kind: Mark, Cell: func(c replay.ProFormaConstituent) string { return strconv.FormatBool(c.Forecast) }},
}, ofPart(datedConstituents, func(c replay.ProFormaConstituent) levels.Constituent { return c.Constituent }))

// indexChanges is the layout of the changes to an index's holdings. New columns go at the end.
var indexChanges = Layout[levels.Change]{
	{Name: "effective", Cell: func(c levels.Change) string { return c.Effective.String() }},
	{Name: "security", Kind: ID, Cell: func(c levels.Change) string { return string(c.Security) }},
	{Name: "methodology", Cell: func(c levels.Change) string { return string(c.Methodology) }},
	{Name: "name", Kind: Text, Cell: func(c levels.Change) string { return string(c.Name) }},
	{Name: "isin", Kind: Text, Cell: func(c levels.Change) string { return string(c.ISIN) }},
	{Name: "previous_weight", Kind: Ratio, Cell: func(c levels.Change) string { return c.PreviousWeight.String() }},
	{Name: "weight", Kind: Ratio, Cell: func(c levels.Change) string { return c.Weight.String() }},
	{Name: "previous_index_shares", Kind: Number, Cell: func(c levels.Change) string { return c.PreviousIndexShares.String() }},
	{Name: "index_shares", Kind: Number, Cell: func(c levels.Change) string { return c.IndexShares.String() }},
	{Name: "previous_factor", Kind: Number, Cell: func(c levels.Change) string { return Optional(c.PreviousFactor) }},
	{Name: "factor", Kind: Number, Cell: func(c levels.Change) string { return Optional(c.Factor) }},
	{Name: "previous_segment", Cell: func(c levels.Change) string { return string(c.PreviousSegment) }},
	{Name: "segment", Cell: func(c levels.Change) string { return string(c.Segment) }},
	{Name: "reasons", Cell: func(c levels.Change) string { return Join(c.Reasons) }},
	{Name: "forecast", Kind: Mark, Cell: func(c levels.Change) string { return strconv.FormatBool(c.Forecast) }},
}

// ofPart lays rows out by a part of each.
func ofPart[Row, Part any](layout Layout[Part], part func(Row) Part) Layout[Row] {
	whole := make(Layout[Row], len(layout))
	for i, column := range layout {
		whole[i] = Column[Row]{Name: column.Name, Kind: column.Kind, Sparse: column.Sparse, Cell: func(row Row) string { return column.Cell(part(row)) }}
	}
	return whole
}

// A Sheet is some rows with their layout, to be written as a CSV file or as a sheet of a workbook.
type Sheet struct {
	Name string
	Rows int
	// WriteCSV and WriteSpreadsheet are those of the layout.
	WriteCSV, WriteSpreadsheet func(io.Writer) error

	headings []string
	kinds    []Kind
	cells    iter.Seq[[]string]
}

func sheetOf[Row any](name string, layout Layout[Row], rows []Row) Sheet {
	s := Sheet{
		Name: name, Rows: len(rows),
		WriteCSV:         func(w io.Writer) error { return layout.WriteCSV(w, rows) },
		WriteSpreadsheet: func(w io.Writer) error { return layout.WriteSpreadsheet(w, rows) },
	}
	for _, column := range layout {
		s.headings, s.kinds = append(s.headings, column.Name), append(s.kinds, column.Kind)
	}
	s.cells = func(yield func([]string) bool) {
		cells := make([]string, len(layout))
		for _, row := range rows {
			for i, column := range layout {
				cells[i] = column.Cell(row)
			}
			if !yield(cells) {
				return
			}
		}
	}
	return s
}

// Files lays out the files of a day. Their names are part of the format.
func Files(f *replay.Files) []Sheet {
	return []Sheet{
		sheetOf("constituents-close", datedConstituents, f.Close),
		sheetOf("constituents-open", datedConstituents, f.Open),
		sheetOf("changes", indexChanges, f.Changes),
		sheetOf("pro-forma", proForma, f.ProForma),
		sheetOf("gaps", Gaps, f.Gaps),
	}
}
