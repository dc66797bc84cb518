package parameterfile

import (
	"testing"

	"github.com/floatbook/floatbook/projections"
)

// FuzzParse holds that whatever is accepted can be a log's settings.
func FuzzParse(f *testing.F) {
	f.Add([]byte("ftse-geis:\n  headroom_step: 5%\n  float_buffer:\n    - {from: 2025-06-01, value: 2%}\n"))
	f.Add([]byte("ftse-uk.float_buffer: &a 0.02\nftse-geis: {float_buffer: *a, ban_months: 6, addition_reviews: 3 9}\n---\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		overrides, err := parse("p.yaml", text)
		if err != nil {
			return
		}
		if _, err := projections.NewSettings(overrides); err != nil {
			t.Fatal(err)
		}
	})
}
