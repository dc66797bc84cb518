package tables

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/shopspring/decimal"
)

type storedCell struct {
	Place   string   `xml:"r,attr"`
	Type    string   `xml:"t,attr"`
	Style   int      `xml:"s,attr"`
	Value   string   `xml:"v"`
	Formula string   `xml:"f"`
	Inline  richText `xml:"is"`
}

func (w *workbook) rows(name string) iter.Seq2[Row, error] {
	findMerges := sync.OnceValues(func() (merges []merge, err error) {
		err = w.withSheet(name, func(part io.Reader) error {
			merges, err = mergesIn(part)
			return err
		})
		return merges, err
	})
	return func(yield func(Row, error) bool) {
		merges, err := findMerges()
		if err == nil {
			err = w.withSheet(name, func(part io.Reader) error { return w.readRows(decoderOf(part), &filler{ahead: merges}, yield) })
		}
		if err != nil && !errors.Is(err, io.EOF) {
			yield(Row{}, damaged(err))
		}
	}
}

func (w *workbook) withSheet(name string, read func(io.Reader) error) error {
	part, err := w.open(name, MaxSheetBytes)
	if err != nil {
		return err
	}
	defer part.Close() //nolint:errcheck // it is only read
	return read(part)
}

func (w *workbook) readRows(decoder *xml.Decoder, merged *filler, yield func(Row, error) bool) error {
	var row Row
	for {
		token, err := decoder.Token()
		if err != nil {
			return err
		}
		switch element := token.(type) {
		case xml.StartElement:
			switch element.Name.Local {
			case "row":
				row = Row{Number: rowNumber(element, row.Number+1)}
			case "c":
				var stored storedCell
				if err := decoder.DecodeElement(&stored, &element); err != nil {
					return err
				}
				row.put(columnOf(stored.Place, len(row.Cells)), w.cell(stored))
			}
		case xml.EndElement:
			if element.Name.Local != "row" {
				continue
			}
			merged.fill(&row)
			if !yield(row, nil) {
				return nil
			}
		}
	}
}

func rowNumber(element xml.StartElement, next int) int {
	for _, attribute := range element.Attr {
		if n, err := strconv.Atoi(attribute.Value); attribute.Name.Local == "r" && err == nil {
			return n
		}
	}
	return next
}

// columnOf reads the letters of a place such as AB12.
func columnOf(place string, next int) int {
	column := 0
	for i := 0; i < min(len(place), 4) && within(place[i], 'A', 'Z'); i++ {
		column = column*26 + int(place[i]-'A') + 1
	}
	if column == 0 {
		return next
	}
	return column - 1
}

func (r *Row) put(column int, cell Cell) {
	switch {
	case column < MaxColumns:
		r.Cells = append(r.Cells, make([]Cell, max(0, column+1-len(r.Cells)))...)
		r.Cells[column] = cell
	case cell.Text != "":
		r.Fault = errTooWide
	}
}

func (w *workbook) cell(stored storedCell) Cell {
	switch stored.Type {
	case "s":
		if i, err := strconv.Atoi(stored.Value); err == nil && i >= 0 && i < len(w.texts) {
			return typed(w.texts[i])
		}
		return Cell{Text: "#REF!"}
	case "inlineStr":
		return typed(stored.Inline.String())
	case "b":
		return Cell{Text: strconv.FormatBool(stored.Value == "1")}
	case "", "n":
		if stored.Value == "" && stored.Formula != "" { // never calculated, which is not the same as empty
			return Cell{Text: "=" + stored.Formula}
		}
		var format numberFormat
		if stored.Style >= 0 && stored.Style < len(w.formats) {
			format = w.formats[stored.Style]
		}
		return w.number(stored.Value, format)
	}
	return typed(stored.Value)
}

func (w *workbook) number(text string, format numberFormat) Cell {
	binary, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return typed(text)
	}
	// A spreadsheet keeps 15 digits; those after them are the noise of binary fractions.
	value, err := decimal.NewFromString(strconv.FormatFloat(binary, 'e', 14, 64))
	const lastSerial = 2_958_465 // 31 December 9999
	switch {
	case err != nil:
		return typed(text)
	case format.percent:
		return Cell{value.Shift(2).String() + "%", Number}
	case format.date && binary >= 1 && binary <= lastSerial:
		epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
		if w.from1904 {
			epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
		}
		return Cell{Text: epoch.AddDate(0, 0, int(value.IntPart())).Format(time.DateOnly)}
	case format.digits > 0 && !strings.ContainsAny(value.String(), ".-"):
		return Cell{fmt.Sprintf("%0*s", format.digits, value), Number}
	}
	return Cell{value.String(), Number}
}
