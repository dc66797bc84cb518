package importer

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// A value is a cell as an event spells it. The zero value is an empty cell.
type value struct {
	text    string
	literal bool // text is JSON already
}

var noLimit = value{"null", true}

func literal[T any](v T) value {
	text, _ := json.Marshal(v) // only strings, lists of them and events' own types come here
	return value{string(text), true}
}

var (
	// placeholders say that there is no figure, by tables.Key; a dash has no key at all.
	placeholders = []string{"na", "nan", "null", "nil", "нд"}
	unlimited    = []string{"none", "nolimit", "unlimited", "unrestricted"}
	truths       = map[string]bool{
		"true": true, "yes": true, "y": true, "t": true, "1": true, "да": true, "是": true,
		"false": false, "no": false, "n": false, "f": false, "0": false, "нет": false, "否": false,
	}
	spreadsheetErrors = []string{"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}
)

// readSetting reads a --set as a cell in a column of its own, where a bare ratio is a fraction.
func readSetting(f field, text string, m Mapping) (value, error) {
	c := column{field: f, order: m.Dates, zone: m.Zone}
	cell := tables.Cell{Text: strings.TrimSpace(text)}
	if f.form.isNumber() && numeralOf(cell, f.form).inDoubt() {
		c.decimal = Point
	}
	if f.name == fieldLimit && text == "null" {
		cell.Kind = tables.Null
	}
	v, err := c.read(cell)
	if err == nil && v.text == "" && f.form == asJSON {
		v = value{"[]", true}
	} else if err == nil && v.text == "" {
		err = errors.New("give it a value")
	}
	if err != nil {
		return v, fmt.Errorf("--set %s: %w", f.name, err)
	}
	return v, nil
}

func (c *column) read(cell tables.Cell) (value, error) {
	text := cell.Text
	switch {
	case c.name == fieldLimit && (cell.Kind == tables.Null || slices.Contains(unlimited, tables.Key(text))):
		return noLimit, nil
	case text == "":
		return value{}, nil
	case strings.ContainsRune(text, unicode.ReplacementChar):
		return value{}, fmt.Errorf("%.40q has bytes that are not of the file's encoding; retype it, or give the right --encoding", text)
	case slices.Contains(spreadsheetErrors, text):
		return value{}, fmt.Errorf("%s is a spreadsheet's error; correct the formula, or empty the cell", text)
	case c.name == fieldCalendar:
		return value{text: calendarName(text)}, nil
	case c.form == asText || c.name == fieldCategory:
		return value{text: oneLine(text)}, nil
	case isPlaceholder(text), c.name == fieldPercent && (text == "*" || text[0] == '<'): // too small to print
		return value{}, nil
	case c.from1904 && cell.Kind == tables.Number && (c.form == asDay || c.form == asDayOrTruth || c.form == asInstant):
		text = serialFrom1900(text)
	case c.form.isNumber():
		return c.readNumber(cell)
	}
	return c.readWord(text)
}

func isDash(text string) bool { return text != "" && strings.Trim(text, "-–—−－") == "" }

// isPlaceholder reports whether a cell says that it has no figure.
func isPlaceholder(text string) bool {
	return isDash(text) || text != "" && !isDigits(text[:1]) && slices.Contains(placeholders, tables.Key(text))
}

func (c *column) readWord(text string) (value, error) {
	truth, isTruth := truths[tables.Key(text)]
	switch c.form {
	case asTruth, asDayOrTruth:
		if isTruth {
			return value{strconv.FormatBool(truth), true}, nil
		} else if c.form == asTruth {
			return value{}, fmt.Errorf("%.40q is neither true nor false; write one of them, or yes or no", text)
		}
		fallthrough
	case asDay:
		day, err := readDay(text, c.order)
		return value{text: day.String()}, err
	case asInstant:
		if _, isInstant := instantOf(text); !isInstant && !timeOfDay.MatchString(text) {
			day, err := readDay(text, c.order)
			return value{text: day.String()}, err
		}
		instant, err := readInstant(text, c.zone)
		return value{text: instant.Format(time.RFC3339Nano)}, err
	case asChoice:
		if choice, found := choose(text, c.choices); found {
			return value{text: choice}, nil
		}
		return value{}, fmt.Errorf("%.40q is not known; %s", text, suggest.Hint(text, c.choices))
	case asCurrency:
		return value{text: currencyOf(text)}, nil
	case asNames:
		return literal(aliasesIn(text)), nil
	case asWords:
		return literal(wordsOf(text)), nil
	default:
		if tables.Key(text) == "none" {
			text = "[]"
		}
		if !json.Valid([]byte(text)) {
			return value{}, fmt.Errorf("%.40q is not a list; write none, or the list in JSON", text)
		}
		return value{text, true}, nil
	}
}

func (c *column) readNumber(cell tables.Cell) (value, error) {
	n := numeralOf(cell, c.form)
	number, ok := n.under(c.decimal)
	unit := cmp.Or(n.unit, c.unit)
	if n.percent {
		unit = Percent
	}
	switch {
	case !ok && n.only() != "":
		return value{}, fmt.Errorf("%.40q is not written with a decimal %s, as the others are; correct it, or give --decimal", cell.Text, c.decimal)
	case !ok || n.percent && c.form != asRatio:
		return value{}, fmt.Errorf("%.40q is not a number; write only its digits", cell.Text)
	case number.IsNegative():
		return value{}, fmt.Errorf("%.40q is negative; write a number from 0 up", cell.Text)
	}
	number = number.Shift(unit.power())
	switch {
	case c.isWhole() && n.unit.power() == 0 && n.inDoubt() && c.decimal != markThatMakesWhole(cell.Text) && c.marks == (votes{}) && !c.marksGiven:
		return value{}, fmt.Errorf("%.40q is ambiguous beside the table's decimal %s; write only its digits, or give --decimal", cell.Text, c.decimal)
	case c.form == asCount && (!number.IsInteger() || number.GreaterThan(mostShares)):
		return value{}, fmt.Errorf("%.40q is not a whole number up to 10^15; correct it, or give --decimal or --unit", cell.Text)
	case c.form == asRatio && number.GreaterThan(one) && unit != Percent && !number.GreaterThan(hundred):
		return value{}, fmt.Errorf("%s is not a fraction; write %s or %s%%", number, number.Shift(-2), number)
	case c.form == asRatio && number.GreaterThan(one):
		return value{}, fmt.Errorf("%.40q is over 100%%; correct it", cell.Text)
	}
	return value{text: number.String()}, nil
}

// oneLine undoes the wrapping of a long name within its cell.
func oneLine(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return r != ' ' && r != '\u3000' && unicode.IsSpace(r) }) {
		return strings.Join(strings.Fields(text), " ")
	}
	return text
}

func choose(text string, choices []string) (string, bool) {
	key := tables.Key(text)
	for _, choice := range choices {
		if tables.Key(choice) == key {
			return choice, true
		}
	}
	return "", false
}

var minorUnits = map[string]string{"GBp": "GBX", "ZAc": "ZAC", "ILs": "ILA"}

// currencyOf keeps apart the pence, cents and agorot that vendors mark by letter case alone.
func currencyOf(text string) string {
	text = strings.TrimSuffix(plain(text), ".")
	if minor, found := minorUnits[text]; found {
		return minor
	}
	return strings.ToUpper(text)
}

// wordsOf reads a list such as "ftse-uk; ftse-geis", also in JSON.
func wordsOf(text string) []string {
	words := strings.FieldsFunc(strings.ToLower(plain(text)), func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune(`,;|+/[]".`, r)
	})
	return append([]string{}, words...)
}
