package scenario

import (
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
)

// Published reports whether the expected rows are a provider's own. They are only some of the history, and may be rounded.
func (s Scenario) Published() bool { return strings.HasPrefix(s.Name(), "published-") }

// checkAmong requires each published row to be in a history, to the places that the row gives.
func checkAmong(t testing.TB, published, history []string) {
	t.Helper()
	for _, row := range published {
		key, weight := splitWeight(row)
		agrees := func(other string) bool {
			otherKey, ours := splitWeight(other)
			return otherKey == key && ours.Round(-weight.Exponent()).Equal(weight) && ours.IsZero() == weight.IsZero()
		}
		if !slices.ContainsFunc(history, agrees) {
			t.Errorf("the published row %s is not in the history:\n%s", row, strings.Join(history, "\n"))
		}
	}
}

func splitWeight(row string) (key string, weight decimal.Decimal) {
	i := strings.LastIndexByte(row, ',')
	return row[:i], decimal.RequireFromString(row[i+1:])
}
