package report

import (
	"regexp"
	"strings"
)

// Grouped puts commas between the thousands of a number, and leaves any other text alone.
func Grouped(number string) string {
	if digits, negative := strings.CutPrefix(number, "-"); negative {
		return "-" + Grouped(digits)
	}
	whole, fraction, _ := strings.Cut(number, ".")
	if strings.Trim(whole+fraction, "0123456789") != "" {
		return number
	}
	for i := len(whole) - 3; i > 0; i -= 3 {
		number = number[:i] + "," + number[i:]
	}
	return number
}

var dollars = regexp.MustCompile(`USD \d{5,}`)

// GroupDollars makes the sums in a finding readable, which run to thirteen digits.
func GroupDollars(text string) string {
	return dollars.ReplaceAllStringFunc(text, func(sum string) string { return "USD " + Grouped(strings.TrimPrefix(sum, "USD ")) })
}
