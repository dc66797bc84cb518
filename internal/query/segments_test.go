package query_test

import (
	"fmt"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
)

func TestComingSegmentsAreInUpcomingAndExplain(t *testing.T) {
	log, scope := scenario.Named("geis-segments").Log(t), query.Scope{ReadOptions: viewOf(t, "2024-09-12", false)}
	upcoming, err := query.Upcoming.From(t.Context(), log, query.UpcomingRequest{Scope: scope})
	must(t, err)
	var got []string
	for _, c := range upcoming.Segments {
		got = append(got, fmt.Sprintf("%s %s %s>%s", c.Effective, c.Security, c.Previous, c.Segment))
	}
	wantLines(t, got, "2024-09-16 E-DELISTED small>", "2024-09-24 B-RISES mid>large", "2024-09-24 D-ENTERS >large",
		"2024-09-24 F-UNPLACED >large", "2024-09-24 G-FALLS large>mid", "2024-09-24 J-FALLS small>micro",
		"2024-12-23 C-WARNED mid>") // its warning will stand at the October cut-off

	// In August the region has not been ranked, and nothing is known of the warning, the delisting or the closure.
	upcoming, err = query.Upcoming.From(t.Context(), log, query.UpcomingRequest{Scope: query.Scope{ReadOptions: viewOf(t, "2024-08-01", false)}})
	must(t, err)
	got = nil
	for _, c := range upcoming.Segments {
		got = append(got, fmt.Sprint(c.Effective, " ", c.Security, " ", c.Forecast))
	}
	wantLines(t, got, "2024-09-23 B-RISES true", "2024-09-23 C-WARNED true", "2024-09-23 D-ENTERS true", "2024-09-23 E-DELISTED true",
		"2024-09-23 F-UNPLACED true", "2024-09-23 G-FALLS true", "2024-09-23 J-FALLS true")

	scope.Securities = []events.SecurityID{"B-RISES"}
	explained, err := query.Explain.From(t.Context(), log, query.DayRequest{Scope: scope})
	must(t, err)
	if coming := explained.Rows[0].ScheduledSegments; len(coming) != 1 || coming[0].Segment != events.LargeCap || coming[0].Causes[0].ID != "1" {
		t.Errorf("the explanation has %+v, want a move to the large cap because the region is complete", coming)
	}
}
