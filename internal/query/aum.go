package query

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
)

// Commas must part thousands, so that a decimal comma is refused and not misread.
var amountOfMoney = regexp.MustCompile(`^\$?(\d{1,3}(?:[,_]\d{3})+|\d+)(\.\d+)?(?:e\+?(\d{1,2})| ?([a-z]*))$`)

var powersOfTen = map[string]int32{"": 0, "k": 3, "m": 6, "mn": 6, "mm": 6, "million": 6, "b": 9, "bn": 9, "billion": 9, "t": 12, "tn": 12, "trillion": 12}

// ParseAUM reads an amount as fund managers write it. An error reads on from the name of the flag or field.
func ParseAUM(text string) (aum events.Amount, err error) {
	refusal := fmt.Errorf("is %.40q; write an amount above 0, such as 250000000, 250m or 2.5bn", text)
	parts := amountOfMoney.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if parts == nil {
		return aum, refusal
	}
	power, known := powersOfTen[parts[4]]
	digits := strings.NewReplacer(",", "", "_", "").Replace(parts[1]) + parts[2]
	// In 2,500m the comma could be a decimal one.
	if !known || (power > 0 && strings.Contains(parts[1], ",")) {
		return aum, refusal
	}
	if parts[3] != "" {
		digits += "e" + parts[3]
	}
	size, err := decimal.NewFromString(digits)
	if err != nil || aum.UnmarshalText([]byte(size.Shift(power).String())) != nil {
		return aum, refusal
	}
	return aum, nil
}
