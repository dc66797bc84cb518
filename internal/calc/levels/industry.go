package levels

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
)

// An Industry is the ICB code of an industry, supersector, sector or subsector (GEIS 11.1.1), or an industry's name.
// The codes have 2, 4, 6 and 8 digits, and each begins with that of the level above.
type Industry string

var industryCodes = map[string]string{
	"technology": "10", "telecommunications": "15", "health-care": "20", "financials": "30", "real-estate": "35",
	"consumer-discretionary": "40", "consumer-staples": "45", "industrials": "50", "basic-materials": "55", "energy": "60", "utilities": "65",
}

func (i Industry) code() string {
	return cmp.Or(industryCodes[strings.Join(wordsOf(string(i)), "-")], codeOf(events.Text(i)))
}

func (i Industry) check() error {
	switch len(i.code()) {
	case 2, 4, 6, 8:
		return nil
	case 0:
		hint := suggest.Hint(string(i), slices.Sorted(maps.Keys(industryCodes)))
		return fmt.Errorf("industry is %.40q, which is neither an ICB code nor an industry's name; %s", i, hint)
	}
	return fmt.Errorf("industry is %.40q; write an ICB code of 2, 4, 6 or 8 digits, such as 30 or 301010", i)
}

// codeOf returns the digits of a classification, or nothing if it is not a code.
func codeOf(classification events.Text) string {
	code := strings.Join(wordsOf(string(classification)), "")
	if strings.Trim(code, "0123456789") != "" {
		return ""
	}
	return code
}
