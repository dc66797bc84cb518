package replay_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

// So many securities are measured in several parts, and a company's two lines fall in different ones.
func TestALargeRegionIsRankedByTheValueOfEachCompany(t *testing.T) {
	const companies = 600
	var text strings.Builder
	event := func(kind, subject, data string) {
		fmt.Fprintf(&text, `{"source":"s","id":"%d","time":"2024-06-10T15:00:00Z","type":%q,"subject":%q,"data":{%s}}`+"\n", text.Len(), kind, subject, data)
	}
	event("region.completed", "north-america", "")
	// Company i is worth 2 × i + 3 × (1000 − i) million dollars. Its first line alone would give the opposite order.
	for line, price := range []func(int) int{func(i int) int { return 2 * i }, func(i int) int { return 3 * (1000 - i) }} {
		for i := 1; i <= companies; i++ {
			id := fmt.Sprint(i, " ", line)
			event("security.registered", id, fmt.Sprintf(`"methodologies":["ftse-geis"],"calendar":"XNYS","country":"US","company":"%d","shares":1000000,"holdings":[]`, i))
			event("price.closed", id, fmt.Sprintf(`"price":%d,"currency":"USD"`, price(i)))
		}
	}
	weights, err := replay.WeightsOn(t.Context(), scenario.Accept(t, text.String()), replay.Query{}, calendar.MustDay("2024-09-30"))
	if err != nil || len(weights.Rows) != 2*companies {
		t.Fatal(err)
	}
	for _, w := range weights.Rows {
		if !strings.HasPrefix(string(w.Security), fmt.Sprint(w.Rank, " ")) {
			t.Errorf("%s has rank %d", w.Security, w.Rank)
		}
	}
}
