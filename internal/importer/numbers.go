package importer

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/shopspring/decimal"
	"golang.org/x/text/unicode/norm"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// A DecimalMark is the sign before a number's fraction. The other sign marks thousands.
type DecimalMark string

// The decimal marks.
const (
	Point DecimalMark = "point"
	Comma DecimalMark = "comma"
)

var (
	one        = decimal.NewFromInt(1)
	hundred    = decimal.NewFromInt(100)
	mostShares = decimal.NewFromInt(events.MaxShares)
)

// A numeral is a cell's number under each decimal mark, as digits that decimal can read.
// "1,234" has two readings, "1,234.5" one, and "12" the same one twice.
type numeral struct {
	point, comma string
	percent      bool
	unit         Unit // that the cell itself gives a count
}

// Thousands stand in threes, or in India in twos before the last three.
const grouped = `\d*|[1-9]\d{0,2}(?:G\d{3})+|[1-9]\d?(?:G\d{2})+G\d{3}|[1-9]\d{0,2}(?:[ '’]\d{3})+`

func numberPattern(group, mark string) *regexp.Regexp {
	return regexp.MustCompile(`^([-+]?)(` + strings.ReplaceAll(grouped, "G", group) + `)(?:` + mark + `(\d+))?([eE][-+]?\d{1,2})?$`)
}

var pointNumber, commaNumber = numberPattern(`,`, `\.`), numberPattern(`\.`, `,`)

func numeralOf(cell tables.Cell, f form) (n numeral) {
	text := plain(cell.Text)
	if text, n.percent = strings.CutSuffix(text, "%"); !n.percent {
		text, n.percent = strings.CutPrefix(text, "%") // as in Turkish
	}
	if f == asCount && !isDigits(text) {
		text, n.unit = cutUnit(text)
	}
	if f == asMoney {
		text, _ = cutCurrency(text)
	}
	text = strings.TrimFunc(text, func(r rune) bool { return r == ' ' || (f == asAmount || f == asMoney) && unicode.Is(unicode.Sc, r) })
	switch {
	case text == "" || len(text) > 2*events.MaxDigits:
	case isDigits(text):
		n.point, n.comma = text, text
	case cell.Kind == tables.Number:
		n.point = digitsOf(pointNumber, text)
		n.comma = n.point
	default:
		n.point, n.comma = digitsOf(pointNumber, text), digitsOf(commaNumber, text)
	}
	if f == asRatio && n.inDoubt() { // no ratio runs into thousands
		if strings.Contains(text, ".") {
			n.comma = ""
		} else {
			n.point = ""
		}
	}
	return n
}

func digitsOf(pattern *regexp.Regexp, text string) string {
	parts := pattern.FindStringSubmatch(text)
	if parts == nil || parts[2]+parts[3] == "" {
		return ""
	}
	digits := parts[1] + "0" + strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, parts[2])
	if parts[3] != "" {
		digits += "." + parts[3]
	}
	return digits + parts[4]
}

func (n numeral) inDoubt() bool { return n.point != "" && n.comma != "" && n.point != n.comma }

// only returns the one mark under which the cell is a number, if there is just one.
func (n numeral) only() DecimalMark {
	switch {
	case n.point != "" && n.comma == "":
		return Point
	case n.comma != "" && n.point == "":
		return Comma
	}
	return ""
}

// under returns the number under a mark or, with none given, the only number that it can be.
func (n numeral) under(mark DecimalMark) (decimal.Decimal, bool) {
	digits := n.point
	if mark == Comma || mark == "" && n.only() == Comma {
		digits = n.comma
	}
	number, err := decimal.NewFromString(digits)
	return number, err == nil && (mark != "" || !n.inDoubt())
}

// plain turns full-width characters, no-break spaces and the typographic minus into ASCII.
// A footnote's ¹ or ① becomes an asterisk, or it would join the digits before it.
func plain(text string) string {
	return norm.NFKC.String(strings.Map(func(r rune) rune {
		switch {
		case r == '−':
			return '-'
		case r > unicode.MaxASCII && unicode.Is(unicode.No, r):
			return '*'
		}
		return r
	}, text))
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}
