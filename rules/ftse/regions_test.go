package ftse_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

func reviewOf(t *testing.T, name, month string) (*replay.Review, []string) {
	t.Helper()
	m, err := calendar.ParseMonth(month)
	if err != nil {
		t.Fatal(err)
	}
	review, err := replay.ReviewOf(t.Context(), scenario.Named(name).Log(t), replay.Query{}, m)
	if err != nil {
		t.Fatal(err)
	}
	var rows []string
	for _, r := range review.Rows {
		rows = append(rows, fmt.Sprintf("%s %s %s>%s %d %s", r.Action, r.Security, r.PreviousSegment, r.Segment, r.Rank, report.Join(r.Reasons)))
	}
	return review, rows
}

// Each row is the action, the security, its segments before and after, its company's rank and the reasons.
func TestReviews(t *testing.T) {
	for _, c := range []struct {
		scenario, month string
		want            []string
	}{
		{"geis-region", "2024-09", []string{
			"addition JAPAN-TINY > 0 addition",
			"addition NEW-AT-FLOOR >micro 17 addition",
			"addition NEW-LARGE >large 3 addition",
			"addition NEW-MICRO >micro 20 addition",
			"addition NEW-MID >mid 10 addition",
			"addition NEW-SMALL >small 18 addition",
			"addition TWO-LINES-B >large 2 addition",
			"deletion MICRO-AT-18M micro> 24 micro-cap",
			"deletion UNDER-EXCLUSION small> 22 exclusion-level",
			"move LARGE-TO-MID large>mid 9 size-segment",
			"move MICRO-TO-SMALL micro>small 19 size-segment",
			"move MID-TO-LARGE mid>large 5 size-segment",
			"move MID-TO-SMALL mid>small 16 size-segment",
			"move NEVER-PLACED >large 6 size-segment",
			"move SMALL-TO-LARGE small>large 4 size-segment",
			"move SMALL-TO-MICRO small>micro 23 size-segment",
			"move SMALL-TO-MID small>mid 11 size-segment",
		}},
		// Eleven companies and the three October IPOs are worth more than 33; LAST-MID ties, and comes later by its id.
		{"geis-region", "2024-12", []string{"addition DECEMBER-MID >mid 15 addition", "addition DECEMBER-SMALL >small 17 addition"}},
		{"geis-other-lines", "2024-03", []string{
			"addition LIQUID > 0 addition", "addition RECEIPT-OF-THIN > 0 addition",
			"deletion AT-20000 > 0 liquidity", "deletion INTO-AN-ILLIQUID > 0 liquidity", "deletion NOT-CONVERTIBLE > 0 liquidity",
		}},
		{"geis-trading", "2024-09", []string{"addition NEW-23-OF-100 > 0 addition", "deletion IDLE-60 > 0 trading-screen"}},
		{"geis-hfcaa", "2024-06", []string{"addition LISTED-HK >mid 0 hfcaa-switch", "deletion LISTED-US mid> 0 hfcaa-switch"}},
		{"geis-china-a", "2019-09", []string{"weight FROM-THE-START > 0 inclusion-factor"}},
		{"geis-spin-offs", "2024-12", []string{"deletion THIN-CHILD mid> 0 liquidity", "deletion THIN-PARENT mid> 0 liquidity"}},
		{"geis-new-issues", "2024-06", []string{ // one of them lists after the month has begun
			"addition DIRECT-LATE > 0 addition", "addition FIFTH-IN-REVIEW-WEEK >mid 0 fast-entry", "weight DE-SPAC-CANADA > 0 lockup-expiry",
		}},
	} {
		t.Run(c.scenario+"/"+c.month, func(t *testing.T) {
			if _, got := reviewOf(t, c.scenario, c.month); !slices.Equal(got, c.want) {
				t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(c.want, "\n"))
			}
		})
	}
}

func TestAnUnpricedSecurityInACompleteRegionIsReported(t *testing.T) {
	review, _ := reviewOf(t, "geis-region", "2024-09")
	if w := review.Warnings; len(w) != 1 || w[0].Security != "UNPRICED" {
		t.Errorf("warnings are %v, want one for UNPRICED", w)
	}
}

func TestSegmentsBetweenReviews(t *testing.T) {
	for _, c := range []struct {
		scenario string
		security events.SecurityID
		want     events.Segment
	}{
		{"geis-region", "FAST-MID", events.MidCap},
		{"geis-region", "FAST-LARGE", events.LargeCap},
		{"geis-region", "JAPAN-LARGE", events.LargeCap},
		{"geis-new-issues", "FAST-MID", events.MidCap},
		{"geis-new-issues", "FAST-LARGE", events.LargeCap},
		{"geis-spin-offs", "CHILD", events.MidCap},
	} {
		q := replay.Query{Securities: []events.SecurityID{c.security}}
		weights, err := replay.WeightsOn(t.Context(), scenario.Named(c.scenario).Log(t), q, calendar.MustDay("2024-10-14"))
		if err != nil {
			t.Fatal(err)
		}
		if got := weights.Rows[0].Segment; got != c.want {
			t.Errorf("%s in %s is a %q cap, want %q", c.security, c.scenario, got, c.want)
		}
	}
}
