package ftse_test

import (
	"strings"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

// The figures are those of the ground rules' examples, or of the scenario's own working.
func TestExplainShowsScreensRanksAndSegments(t *testing.T) {
	for _, c := range []struct {
		scenario string
		security events.SecurityID
		day      string
		want     []string
	}{
		{"geis-votes", "COMPANY-A", "2024-03-18", []string{"voting-rights", "65,000,000 of the company's 3,100,000,000 votes", "≈2.1%"}},
		{"geis-votes", "EMERGING", "2024-03-18", []string{"only companies of developed markets are tested"}},
		{"geis-trading", "NEW-24-OF-100", "2024-09-23", []string{"24 of the 100 days since it listed", "60 of the year's 253, or ≈23.72%"}},
		{"geis-trading", "WAS-SUSPENDED", "2024-09-23", []string{"did not trade on 60 days"}},
		{"geis-china-a", "ON-22-NOVEMBER", "2019-12-23", []string{"not on the Stock Connect list at the cut-off of 2019-11-21"}},
		{"geis-china-a", "FROM-THE-START", "2020-06-22", []string{"min(float 60%, FOL 28%) × inclusion factor 25% = 7%", "china_a_factor"}},
		{"geis-liquidity", "GOES-7-AND-3", "2024-03-18", []string{"0.04% in 7 of 12 months, short of 8; of the last 6 it did in 3, and needs 4", "liquidity_to_stay"}},
		{"geis-liquidity", "NO-VOLUMES", "2024-03-18", []string{"too few volumes were supplied", "no voting rights were supplied"}},
		{"geis-other-lines", "COSTLY", "2024-03-18", []string{"liquidity-exception", "it converts into CHEAP"}},
		{"geis-surveillance", "POSTPONED", "2024-04-03", []string{"surveillance-postponement", "T+5"}},
		{"geis-new-issues", "AT-15BN", "2024-04-15", []string{"must be above USD 15,000,000,000", "above USD 5,000,000,000"}},
		{"geis-spin-offs", "THIN-CHILD", "2024-12-23", []string{"tested and ranked as a new issue"}},
		{"geis-region", "LARGE-TO-MID", "2024-09-23", []string{
			"26 companies make a capped regional universe of USD 100,000,000,000 and an index universe of USD 98,000,000,000",
			"the small caps' investable value is USD 8,474,000,000",
			"number 9, and ends at ≈75.92%", // 744 / 980
			"was a large cap, and ranks as a mid cap",
		}},
		{"geis-region", "LARGE-IN-BUFFER", "2024-10-01", []string{"was a large cap, and ranks as a large cap"}},
		{"geis-region", "NEW-UNDER-FLOOR", "2024-09-23", []string{"USD 108,000,000 must be above USD 150,000,000"}},
		{"geis-region", "NOT-FAST", "2024-10-14", []string{"large cap USD 6,600,000,000, mid cap USD 3,300,000,000, inclusion USD 150,000,000"}},
		{"geis-region", "JAPAN-TINY", "2024-09-23", []string{"trading-screen, regional-ranking"}},
	} {
		t.Run(string(c.security), func(t *testing.T) {
			q := replay.Query{Securities: []events.SecurityID{c.security}}
			answer, err := replay.Explain(t.Context(), scenario.Named(c.scenario).Log(t), q, calendar.MustDay(c.day))
			if err != nil {
				t.Fatal(err)
			}
			var out strings.Builder
			for _, all := range []bool{false, true} { // only the whole trail says why a screen was not tested
				if err := report.WriteExplanation(&out, &answer.Rows[0], all); err != nil {
					t.Fatal(err)
				}
			}
			text := strings.Join(strings.Fields(out.String()), " ")
			for _, want := range c.want {
				if !strings.Contains(text, want) {
					t.Errorf("no %q in\n%s", want, &out)
				}
			}
		})
	}
}
