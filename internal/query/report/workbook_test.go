package report_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/xuri/excelize/v2"

	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

func TestAWorkbookKeepsCodesAndNamesAsText(t *testing.T) {
	member := replay.Constituent{Security: "005930", Name: "=1+1", ISIN: "KR7005930003", Classification: "10", IndexWeight: new(decimal.New(25, -2))}
	var file bytes.Buffer
	if err := report.WriteWorkbook(&file, report.Files(&replay.Files{Close: []replay.Constituent{member}})); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	const sheet = "constituents-close"
	if got, want := book.GetSheetList(), []string{sheet, "constituents-open", "changes", "pro-forma", "gaps"}; !slices.Equal(got, want) {
		t.Errorf("the sheets are %q", got)
	}
	rows, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
	if err != nil {
		t.Fatal(err)
	}
	for heading, want := range map[string]struct {
		value  string
		isText bool
	}{
		"security": {"005930", true}, "name": {"=1+1", true}, "isin": {"KR7005930003", true}, "classification": {"10", true},
		"index_weight": {"0.25", false}, "price": {"", false},
	} {
		column := slices.Index(rows[0], heading)
		cell, _ := excelize.CoordinatesToCellName(column+1, 2)
		kind, _ := book.GetCellType(sheet, cell)
		formula, _ := book.GetCellFormula(sheet, cell)
		if got := rows[1][column]; got != want.value || (kind == excelize.CellTypeInlineString) != want.isText || formula != "" {
			t.Errorf("%s is %q, of type %d and with the formula %q; want %+v", heading, got, kind, formula, want)
		}
	}
}
