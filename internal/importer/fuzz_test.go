package importer

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// FuzzCell holds that a cell of any form is refused, or gives what an event can hold.
func FuzzCell(f *testing.F) {
	for _, text := range []string{
		"1,234.5", "1 234,5 %", "12,34,567", "１２３", "1e3", "$4.50", "27-Feb-26", "Mon, Feb 3rd, 2025", "112/01/30", "44956.5",
		"令和5年1月30日", "18 января 2021 г.", "2024-04-09 07:00+08:00", "30012023", "yes", "[{}]",
	} {
		f.Add(text, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		for form := asText; form <= asJSON; form++ {
			c := column{field: field{form: form}, order: []DateOrder{"", DayFirst, MonthFirst, YearFirst}[choice%4], decimal: []DecimalMark{"", Point, Comma}[choice/4%3]}
			v, err := c.read(tables.Cell{Text: text})
			if err == nil && v.text != "" && !fits(v, form) {
				t.Fatalf("%q in form %d gave %q", text, form, v.text)
			}
		}
	})
}

func fits(v value, f form) bool {
	switch number, err := decimal.NewFromString(v.text); {
	case v.literal:
		return json.Valid([]byte(v.text))
	case f.isNumber():
		return err == nil && !number.IsNegative() && (f != asCount || number.IsInteger()) && (f != asRatio || !number.GreaterThan(one))
	case f == asDay || f == asDayOrTruth:
		_, err := calendar.ParseDay(v.text)
		return err == nil
	case f == asInstant:
		_, err := time.Parse(time.RFC3339, v.text)
		_, dayErr := calendar.ParseDay(v.text)
		return err == nil || dayErr == nil
	}
	return true
}
