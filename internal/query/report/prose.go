package report

import (
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/replay"
)

// placesFor returns the decimal places that show a figure: two, or more for three significant digits of a small one.
func placesFor(figure decimal.Decimal) int32 {
	const usual, significant = 2, 3
	wholeDigits := int32(figure.NumDigits()) + figure.Exponent() //nolint:gosec // a figure has few digits
	return max(usual, significant-wholeDigits)
}

// roundPercent rounds a percentage for people. Thresholds are whole percentages, so a figure never rounds to a
// whole one: 9.999% stays under 10%. Nor does it round to the same as any different figure that is shown beside it.
func roundPercent(percent decimal.Decimal, beside []decimal.Decimal) decimal.Decimal {
	for places := placesFor(percent); ; places++ {
		rounded := percent.Round(places)
		confused := func(other decimal.Decimal) bool { return !other.Equal(percent) && other.Round(places).Equal(rounded) }
		if rounded.Equal(percent) || (!rounded.IsInteger() && !slices.ContainsFunc(beside, confused)) {
			return rounded
		}
	}
}

// ShortPercent writes a ratio as a rounded percentage, with ≈ in front if digits were dropped.
// It keeps enough of them to tell the ratio from the others beside it.
func ShortPercent(ratio decimal.Decimal, beside ...decimal.Decimal) string {
	others := make([]decimal.Decimal, len(beside))
	for i, other := range beside {
		others[i] = other.Shift(2)
	}
	if rounded := roundPercent(ratio.Shift(2), others); !rounded.Equal(ratio.Shift(2)) {
		return "≈" + rounded.String() + "%"
	}
	return Percent(ratio)
}

// fromTo writes a change of weight.
func fromTo(c replay.Change) string {
	return ShortPercent(c.Previous, c.Weight) + " to " + ShortPercent(c.Weight, c.Previous)
}

// Prose makes the figures in an explanation's findings readable. The findings themselves keep every digit.
type Prose struct {
	// names has the numbers that are part of an id or a name, such as the code 600519, and so are not counts.
	names map[string]bool
}

var (
	percentage = regexp.MustCompile(`≈?\d+(\.\d+)?%`)
	// word matches as much as could be one figure, id, date or clause, so that only whole words are taken for counts.
	word       = regexp.MustCompile(`[\pL\pN_/]+([.:-][\pL\pN_/]+)*%?`)
	longNumber = regexp.MustCompile(`^[1-9]\d{4,}(\.\d+)?$`)
	countField = regexp.MustCompile(`^\w*(shares|volume|count|votes|encumbered|inclusion|price|amount)\w* `)
)

// NewProse returns the prose of one explanation.
func NewProse(e *replay.Explanation) Prose {
	p := Prose{map[string]bool{}}
	add := func(name string) {
		for _, w := range word.FindAllString(name, -1) {
			p.names[w] = true
		}
	}
	add(string(e.Security) + " " + string(e.Name))
	for _, event := range e.Events {
		add(event.Subject + " " + event.SourceRow)
		for field := range strings.SplitSeq(event.Summary, ", ") {
			if !countField.MatchString(field) {
				add(field)
			}
		}
	}
	for _, entry := range e.Trail {
		for _, holder := range entry.Holders {
			add(string(holder.Holder))
		}
	}
	return p
}

// Readable rounds a text's percentages, marking each with ≈, and puts separators in its counts.
func (p Prose) Readable(text string) string {
	parse := func(match string) decimal.Decimal { return decimal.RequireFromString(strings.Trim(match, "≈%")) }
	const mostCompared = 16 // a user's text may hold any number of percentages
	var all []decimal.Decimal
	for _, match := range percentage.FindAllString(text, mostCompared) {
		all = append(all, parse(match))
	}
	text = percentage.ReplaceAllStringFunc(text, func(match string) string {
		if rounded := roundPercent(parse(match), all); !rounded.Equal(parse(match)) {
			return "≈" + rounded.String() + "%"
		}
		return match
	})
	return word.ReplaceAllStringFunc(text, func(w string) string {
		if !longNumber.MatchString(w) || p.names[w] {
			return w
		}
		return shortNumber(w, "≈")
	})
}

// shortNumber writes a number with separators and few decimal places, after a mark if it was rounded. It leaves other text alone.
func shortNumber(text, mark string) string {
	number, err := decimal.NewFromString(text)
	if err != nil {
		return text
	}
	places := placesFor(number)
	if number.Abs().LessThan(decimal.NewFromInt(100)) { // prices and rates are quoted to four places
		places = max(places, 4)
	}
	if -number.Exponent() <= places {
		return Grouped(text)
	}
	if number.Round(places).Equal(number) {
		mark = ""
	}
	return mark + Grouped(number.StringFixed(places))
}
