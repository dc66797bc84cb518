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

// checkRatio stops a filing whose printed ratio is more than margin away from any part over any whole.
func (f *filing) checkRatio(what string, printed, margin decimal.Decimal, part, whole span) {
	times := func(ratio decimal.Decimal, shares events.Shares) events.Shares {
		return events.Shares(decimal.Min(ratio, one).Mul(decimal.NewFromInt(int64(shares))).Round(0).IntPart())
	}
	if part.least > times(printed.Add(margin), whole.most) || part.most < times(printed.Sub(margin), whole.least) {
		f.disagree("%s has %d of %d shares, but is printed as %s%%", what, part.least, whole.least, printed.Shift(2))
	}
}

func isYes(text string) bool {
	return text == "1" || strings.EqualFold(text, "true") || strings.EqualFold(text, "Y")
}

func joinWords(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " and " + words[last]
}
