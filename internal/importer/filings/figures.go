package filings

import (
	"regexp"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// plainNumber has no sign and no exponent. A spreadsheet writes an exponent when it has dropped digits.
var plainNumber = regexp.MustCompile(`^(\d{1,20}(\.\d{0,20})?|\.\d{1,20})$`)

var one = decimal.NewFromInt(1)

func isBlank(text string) bool { return strings.Trim(text, "-－―—–‐ー ") == "" }

// number reads a figure that the filing must have.
func (f *filing) number(what, text string) decimal.Decimal {
	if text == "" {
		f.fail("%s is missing; download the whole filing again", what)
		return decimal.Zero
	}
	if !plainNumber.MatchString(text) {
		f.fail("%s is %.40q, which is not a plain number; use the file as it was published", what, text)
		return decimal.Zero
	}
	value, err := decimal.NewFromString(text)
	if err != nil || value.GreaterThan(decimal.NewFromInt(events.MaxShares)) {
		f.fail("%s is %.40q, which is too large; use the file as it was published", what, text)
		return decimal.Zero
	}
	return value
}

// numberOrZero reads a figure for which a blank or a dash means none.
func (f *filing) numberOrZero(what, text string) decimal.Decimal {
	if isBlank(text) {
		return decimal.Zero
	}
	return f.number(what, text)
}

// shares reads a count, without any fraction of a share. A blank is none.
func (f *filing) shares(what, text string) events.Shares {
	return events.Shares(f.numberOrZero(what, text).IntPart())
}

// The layouts of a date.
const (
	yearFirst  = "2006-1-2"
	monthFirst = "1-2-2006"
)

// zoneSuffix is the offset that XML allows after a date.
var zoneSuffix = regexp.MustCompile(`(Z|[-+]\d\d:\d\d)$`)

func (f *filing) day(what, text, layout string) calendar.Day {
	t, err := time.Parse(layout, strings.ReplaceAll(zoneSuffix.ReplaceAllString(text, ""), "/", "-"))
	if err == nil {
		if day, err := calendar.ParseDay(t.Format(time.DateOnly)); err == nil {
			return day
		}
	}
	f.fail("%s is %.40q, which is not a date as this format writes one; use the file as it was published", what, text)
	return calendar.Date(2000, time.January, 1)
}

// A span is the least and the most that a rounded figure can stand for.
type span struct{ least, most events.Shares }

// around returns what a count can stand for if it was cut or rounded to a unit.
func around(shares, unit events.Shares) span { return span{shares - unit/2, shares + unit - 1} }

// checkRatio stops a filing whose printed ratio is more than margin away from the shares, in their unit, over any whole.
func (f *filing) checkRatio(what string, printed, margin decimal.Decimal, shares, unit events.Shares, whole span) {
	part := around(shares, unit)
	times := func(ratio decimal.Decimal, shares events.Shares) events.Shares {
		return events.Shares(decimal.Min(ratio, one).Mul(decimal.NewFromInt(int64(shares))).Round(0).IntPart())
	}
	if part.least > times(printed.Add(margin), whole.most) || part.most < times(printed.Sub(margin), whole.least) {
		f.disagree("%s has %d of the %d shares in issue, but is printed as %s%%", what, shares, whole.most, printed.Shift(2))
	}
}

func isYes(text string) bool {
	return text == "1" || strings.EqualFold(text, "true") || strings.EqualFold(text, "Y")
}

func joinWords[Word ~string](words []Word) string {
	var text strings.Builder
	for i, word := range words {
		if i > 0 && i == len(words)-1 {
			text.WriteString(" and ")
		} else if i > 0 {
			text.WriteString(", ")
		}
		text.WriteString(string(word))
	}
	return text.String()
}
