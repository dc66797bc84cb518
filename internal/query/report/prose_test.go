package report

import "testing"

func TestRoundingNeverChangesWhatAFindingSays(t *testing.T) {
	prose := Prose{names: map[string]bool{"600519": true}}
	for text, want := range map[string]string{
		"headroom is ≈14.2857%":                  "headroom is ≈14.29%",
		"headroom is 9.9996%, under 10%":         "headroom is 9.9996%, under 10%",
		"from 61.2312% to 61.2338%":              "from ≈61.231% to ≈61.234%",
		"it traded 0.039912%, short of 0.04%":    "it traded ≈0.0399%, short of 0.04%",
		"600519 offers 1234567 shares":           "600519 offers 1,234,567 shares",
		"005930 on 2024-06-24, by feed/12345678": "005930 on 2024-06-24, by feed/12345678",
		"USD 15000000000.":                       "USD 15,000,000,000.",
	} {
		if got := prose.Readable(text); got != want {
			t.Errorf("%q reads %q, want %q", text, got, want)
		}
	}
}
