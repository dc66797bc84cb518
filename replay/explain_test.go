package replay_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// An explanation is arranged from what each methodology wrote, so this holds every one of them to what the arranging expects.
func TestEveryChangeOfEveryScenarioIsExplained(t *testing.T) {
	for _, s := range scenario.All(t) {
		t.Run(s.Name(), func(t *testing.T) {
			log := s.Log(t)
			changes := answer(replay.HistoryOf(t.Context(), log, replay.Query{}, 0, 0))(t).Rows
			const most = 40 // a whole region has many alike
			for i := 0; i < len(changes); i += 1 + len(changes)/most {
				c := changes[len(changes)-1-i]
				checkExplained(t, c, &answer(replay.Explain(t.Context(), log, about(c.Security, c.Methodology), c.Effective))(t).Rows[0])
			}
		})
	}
}

func checkExplained(t *testing.T, c replay.Change, e *replay.Explanation) {
	t.Helper()
	if e.Change == nil || describe(*e.Change) != describe(c) || !e.Weight.Weight.Equal(c.Weight) {
		t.Errorf("%s is explained as %+v", describe(c), e.Change)
	}
	if n := len(e.Origin); n < 2 || e.Origin[n-1].Day != c.Effective {
		t.Errorf("%s: the origin lacks what scheduled it, or its landing", describe(c))
	}
	sum := ""
	if e.Arithmetic != nil {
		sum = e.Arithmetic.Text
	}
	if sum == "" || (e.Status == rules.Member && !strings.HasSuffix(sum, " "+c.Weight.String()) && !strings.HasSuffix(sum, " "+rules.Percent(c.Weight).String())) {
		t.Errorf("%s: the arithmetic is %q", describe(c), sum)
	}
	for _, cause := range c.Causes {
		if !slices.ContainsFunc(e.Events, func(cited replay.Citation) bool { return cited.Ref == cause.Ref }) {
			t.Errorf("%s: %s is not cited", describe(c), cause.Ref)
		}
	}
}

func findings(entries ...*rules.Entry) (rows []string) {
	for _, entry := range entries {
		for _, note := range entry.Notes {
			if note.Outcome == rules.NoChange || note.Outcome == rules.Applied {
				rows = append(rows, fmt.Sprint(entry.Day, " ", note.Rule, " ", note.Outcome))
			}
		}
	}
	return rows
}

func TestWhyNothingChanged(t *testing.T) {
	log := story(t,
		`2024-01-02 A security.registered "country":"GB","free_float":"40%","fol":"49%","foreign_held":"46%"`, // cut on 18 March
		`2024-04-10 A foreign_holding.reported "held":"20%"`,
		`2024-07-10 A float.reported "free_float":"42%"`,
		`2024-08-01 A float.reported "free_float":"45%"`,
		`2024-09-25 - clock.advanced`,
	)
	e := answer(replay.Explain(t.Context(), log, about("A"), on("2024-09-25")))(t).Rows[0]
	wantRows(t, "inside the buffer, and waiting six months", findings(e.LatestReview), "2024-09-06 float-buffer no change", "2024-09-06 headroom-reversal no change")
	wantRows(t, "after the cut-off", findings(e.Recent...), "2024-08-01 timetable no change")
	if len(e.Expected) != 1 || !strings.HasPrefix(describe(e.Expected[0]), "2024-12-23 A ftse-uk 0.3 0.45 ") {
		t.Errorf("December takes the float and reverses the cut, but the forecast is %+v", e.Expected)
	}

	// Of a day after which the log knows more, a forecast would be hindsight.
	if e := answer(replay.Explain(t.Context(), log, about("A"), on("2024-08-02")))(t).Rows[0]; e.ExpectedBy != 0 || len(e.Expected) > 0 {
		t.Errorf("expected by %s: %+v", e.ExpectedBy, e.Expected)
	}
}

func TestAMoveBetweenSegmentsIsExplained(t *testing.T) {
	e := answer(replay.Explain(t.Context(), scenario.Named("geis-region").Log(t), about("LARGE-TO-MID"), on("2024-12-23")))(t).Rows[0]
	if e.Segment != "mid" || !slices.Contains(findings(e.Revision...), "2024-09-23 size-segment applied") {
		t.Errorf("segment %s, by %q", e.Segment, findings(e.Revision...))
	}
}

func TestWhatLeavesTheWeightAloneIsExplainedApart(t *testing.T) {
	log := story(t,
		`2024-04-02 A security.registered "country":"GB","free_float":"60%","fol":"49%"`,
		`2024-04-10 A float.reported "free_float":"70%"`, // the FOL still binds
		`2024-07-01 A shares.split "new":3,"old":1,"effective":"2024-07-15"`,
		`2024-07-16 A shares.split "new":2,"old":1,"effective":"2024-08-15"`,
	)
	e := answer(replay.Explain(t.Context(), log, about("A"), on("2024-07-16")))(t).Rows[0]
	wantRows(t, "origin", findings(e.Origin...), "2024-04-02 opening-weight applied")
	wantRows(t, "revision", findings(e.Revision...), "2024-06-07 float-update applied", "2024-06-24 float-update applied")
	wantRows(t, "index shares", findings(e.SharesOrigin...), "2024-07-15 split applied")
	if got := fmt.Sprint(e.IndexShares, " ", e.SharesOrigin[0].Event.Ref, " ", e.ScheduledShares[0].Shares); got != "3000 s/3 6000" {
		t.Error(got)
	}
	if got := e.Events[len(e.Events)-1].Summary; got != "new 2, old 1, effective 2024-08-15" {
		t.Error(got)
	}
}
