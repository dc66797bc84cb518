package report

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/floatbook/floatbook/internal/base/sanitize"
)

// WriteWorkbook writes the sheets as one xlsx workbook. Figures are numbers. Everything else is text,
// so a code keeps its leading zeros and no cell is a formula.
func WriteWorkbook(w io.Writer, sheets []Sheet) (err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	styles, err := addStyles(book)
	if err != nil {
		return err
	}
	for i, sheet := range sheets {
		if i == 0 {
			err = book.SetSheetName(book.GetSheetName(0), sheet.Name)
		} else {
			_, err = book.NewSheet(sheet.Name)
		}
		if err == nil {
			err = writeSheet(book, sheet, styles)
		}
		if err != nil {
			return fmt.Errorf("sheet %s: %w", sheet.Name, err)
		}
	}
	return book.Write(w)
}

type cellStyles struct{ heading, text, percent, whole, fraction int }

func addStyles(book *excelize.File) (s cellStyles, err error) {
	const textFormat, wholeFormat = 49, 3 // built into Excel: @ and #,##0
	add := func(style excelize.Style) int {
		id, failed := book.NewStyle(&style)
		err = errors.Join(err, failed)
		return id
	}
	s = cellStyles{
		heading:  add(excelize.Style{Font: &excelize.Font{Bold: true}}),
		text:     add(excelize.Style{NumFmt: textFormat}),
		percent:  add(excelize.Style{CustomNumFmt: new("0.0000%")}),
		whole:    add(excelize.Style{NumFmt: wholeFormat}),
		fraction: add(excelize.Style{CustomNumFmt: new("#,##0.00########")}),
	}
	return s, err
}

func writeSheet(book *excelize.File, sheet Sheet, styles cellStyles) error {
	const columnWidth = 22
	if sheet.Rows >= excelize.TotalRows {
		return fmt.Errorf("its %d rows are more than a workbook holds; write CSV, or choose one methodology", sheet.Rows)
	}
	out, err := book.NewStreamWriter(sheet.Name)
	if err != nil {
		return err
	}
	row := make([]any, len(sheet.headings))
	for i, heading := range sheet.headings {
		row[i] = excelize.Cell{StyleID: styles.heading, Value: heading}
	}
	err = errors.Join(
		out.SetColWidth(1, len(row), columnWidth),
		out.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}),
		out.SetRow("A1", row),
	)
	if err != nil {
		return err
	}
	line := 1
	for cells := range sheet.cells {
		for i, cell := range cells {
			row[i] = styles.cellOf(sheet.kinds[i], cell)
		}
		line++
		if err := out.SetRow("A"+strconv.Itoa(line), row); err != nil {
			return err
		}
	}
	return out.Flush()
}

// cellOf returns what the stream writer takes for a cell: nil for an empty one.
func (s cellStyles) cellOf(kind Kind, text string) any {
	if text == "" {
		return nil
	}
	if kind == Mark {
		return text == "true"
	}
	// Excel holds every number as a binary float, to 15 digits.
	number, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil || (kind != Ratio && kind != Number):
		return excelize.Cell{StyleID: s.text, Value: sanitize.Line(text)}
	case kind == Ratio:
		return excelize.Cell{StyleID: s.percent, Value: number}
	case strings.Contains(text, "."):
		return excelize.Cell{StyleID: s.fraction, Value: number}
	}
	return excelize.Cell{StyleID: s.whole, Value: number}
}
