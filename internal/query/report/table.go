// Package report lays answers out as tables: aligned for people, CSV for programs and spreadsheets.
package report

import (
	"bufio"
	"encoding/csv"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/internal/base/sanitize"
)

// A Kind says how a column's cells are shown.
type Kind uint8

// The kinds of column.
const (
	// Plain cells are floatbook's own words and dates.
	Plain Kind = iota
	// ID cells are users' identifiers, which a program must get back exactly.
	ID
	// Text cells are users' words for people, which are made safe for a spreadsheet in every CSV.
	Text
	// Ratio cells are decimal fractions. People see them as rounded percentages.
	Ratio
	// Number cells are other figures. People see them rounded, with separators.
	Number
	// Mark cells are true or false. People see a yes or nothing.
	Mark
)

// A Column is a name, which is part of the CSV format, a kind, and the way to a row's cell.
type Column[Row any] struct {
	Name string
	Kind Kind
	Cell func(Row) string
	// Sparse hides the column from people when all its cells are empty.
	Sparse bool
	// Verbatim shows a number to people as it is, because they may type it into a flag.
	Verbatim bool
}

// A Layout is the columns in which rows of one type are shown.
type Layout[Row any] []Column[Row]

// WriteCSV writes the rows for programs.
func (l Layout[Row]) WriteCSV(w io.Writer, rows []Row) error { return l.writeCSV(w, rows, false) }

// WriteSpreadsheet writes CSV that a spreadsheet opens as UTF-8, and in which no cell is a formula.
func (l Layout[Row]) WriteSpreadsheet(w io.Writer, rows []Row) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	return l.writeCSV(w, rows, true)
}

func (l Layout[Row]) writeCSV(w io.Writer, rows []Row, guardIDs bool) error {
	const atOnce = 1024
	out, names := csv.NewWriter(w), make([]string, len(l))
	for i, column := range l {
		names[i] = column.Name
	}
	_ = out.Write(names) // the writer keeps its first error for the end
	for cells := range parallel.Map(slices.Chunk(rows, atOnce), func(some []Row) []string { return l.cells(some, guardIDs) }) {
		for line := range slices.Chunk(cells, len(l)) {
			_ = out.Write(line)
		}
	}
	out.Flush()
	return out.Error()
}

// cells returns the rows' cells for a CSV, one row after another.
func (l Layout[Row]) cells(rows []Row, guardIDs bool) []string {
	cells := make([]string, 0, len(rows)*len(l))
	for _, row := range rows {
		for _, column := range l {
			cell := column.Cell(row)
			if column.Kind == Text || (column.Kind == ID && guardIDs) {
				cell = sanitize.Cell(cell)
			}
			if column.Kind == Text || column.Kind == ID {
				cell = sanitize.Line(cell)
			}
			cells = append(cells, cell)
		}
	}
	return cells
}

// WriteText writes the rows for people.
func (l Layout[Row]) WriteText(w io.Writer, rows []Row) error { return l.WriteIndented(w, "", rows) }

// WriteIndented is WriteText for a table under a heading.
func (l Layout[Row]) WriteIndented(w io.Writer, indent string, rows []Row) error {
	lines := make([]strings.Builder, len(rows)+1)
	ratios := l.ratios(rows)
	for _, column := range l {
		cells := []string{strings.ToUpper(strings.ReplaceAll(column.Name, "_", " "))}
		for i, row := range rows {
			cells = append(cells, column.show(column.Cell(row), ratios[i]))
		}
		if column.Sparse && !slices.ContainsFunc(cells[1:], func(cell string) bool { return cell != "" }) {
			continue
		}
		width := 0
		for _, cell := range cells {
			width = max(width, runewidth.StringWidth(cell))
		}
		fill := runewidth.FillRight
		if column.Kind == Ratio || column.Kind == Number {
			fill = runewidth.FillLeft
		}
		for i, cell := range cells {
			lines[i].WriteString(fill(cell, width) + "  ")
		}
	}
	out := bufio.NewWriter(w)
	for i := range lines {
		_, _ = out.WriteString(indent + strings.TrimRight(lines[i].String(), " ") + "\n") // Flush reports the error
	}
	return out.Flush()
}

// ratios returns each row's ratios, so that two that differ are never shown as the same.
func (l Layout[Row]) ratios(rows []Row) [][]decimal.Decimal {
	ratios := make([][]decimal.Decimal, len(rows))
	for _, column := range l {
		if column.Kind != Ratio {
			continue
		}
		for i, row := range rows {
			if cell := column.Cell(row); cell != "" {
				ratios[i] = append(ratios[i], decimal.RequireFromString(cell))
			}
		}
	}
	return ratios
}

func (c Column[Row]) show(cell string, ratiosOfRow []decimal.Decimal) string {
	switch {
	case c.Kind == Mark && cell == "true":
		return "yes"
	case c.Kind == Mark:
		return ""
	case c.Kind == Ratio && cell != "":
		return strings.TrimPrefix(ShortPercent(decimal.RequireFromString(cell), ratiosOfRow...), "≈")
	case c.Kind == Number && !c.Verbatim:
		return shortNumber(sanitize.Line(cell), "")
	}
	return sanitize.Line(cell)
}

// Percent writes a ratio as 49%, with every digit.
func Percent(ratio decimal.Decimal) string { return ratio.Shift(2).String() + "%" }

// Optional writes a figure that may not apply.
func Optional(d *decimal.Decimal) string {
	if d == nil {
		return ""
	}
	return d.String()
}

// Join writes codes in one cell.
func Join[Code ~string](codes []Code) string {
	texts := make([]string, len(codes))
	for i, code := range codes {
		texts[i] = string(code)
	}
	return strings.Join(texts, ";")
}
