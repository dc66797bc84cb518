package factor_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

func explain(t *testing.T, name string, id events.SecurityID, day string) replay.Explanation {
	t.Helper()
	answer, err := replay.Explain(t.Context(), scenario.Named(name).Log(t), replay.Query{Securities: []events.SecurityID{id}}, calendar.MustDay(day))
	if err != nil {
		t.Fatal(err)
	}
	return answer.Rows[0]
}

func TestTheCalculationSaysWhy(t *testing.T) {
	for _, c := range []struct {
		scenario  string
		security  events.SecurityID
		day, note string
	}{
		{"topix-reviews", "KNOWN-ON-THE-DAY", "2023-11-01", "timetable, no change: known on 2023-10-06 and effective on 2023-03-31, it first counts at the periodic review of 2024-10"},
		{"topix-reviews", "REGISTERED-AFTER-THE-YEAR-END", "2023-11-01", "periodic-review, no change: the fiscal year ended on 2023-03-31, before"},
		{"topix-reviews", "INCONSISTENT", "2023-11-01", "inconsistent-register, not tested: the register holds 1100 shares"},
		{"topix-reviews", "SPLIT", "2023-05-01", "liquidity-factor, not tested"},
		{"topix-liquidity", "LISTED-FEBRUARY-2009", "2009-05-01", "joined on 2009-03-31, after the base day 2009-02-28"},
		{"topix-liquidity", "LOW-TOO-LATE", "2009-05-01", "first counts at the liquidity review of 2010-04"},
		{"topix-liquidity", "LOW-AND-REVIEWED", "2009-06-04", "weight = float 0.623 × liquidity factor 0.75 = 0.46725"},
		{"topix-liquidity", "HEIR-OF-UNKNOWN", "2009-12-01", "inherited-liquidity-factor, not tested"},
		{"topix-transition", "LIMITED", "2022-11-01", "transition-limit, applied: the fall from 0.4 to 0.25 is limited to 0.1"},
		{"moex-approvals", "BUFFER-HOLDS", "2023-04-03", "float-buffer, no change: 0.52 is within 0.02 of 0.5"},
		{"moex-approvals", "KNOWN-ON-THE-DAY", "2023-04-03", "first counts at the approval of 2023-05-26, in force from 2023-06-16"},
		{"moex-approvals", "CANDIDATE", "2023-04-03", "few-holders, not tested"},
		{"moex-criteria", "NO-VOLUME", "2023-03-01", "liquidity-coefficient, not tested: no price.closed with a volume"},
		{"moex-criteria", "AVERAGE-PRICE", "2023-03-01", "100000 × 247 / average free-float capitalisation 49400000000 RUB = 0.05%"},
	} {
		t.Run(c.scenario+"/"+string(c.security), func(t *testing.T) {
			var notes strings.Builder
			for _, entry := range explain(t, c.scenario, c.security, c.day).Trail {
				for _, n := range entry.Notes {
					fmt.Fprintf(&notes, "%s, %s: %s\n", n.Rule, n.Outcome, n.Text)
				}
			}
			if !strings.Contains(notes.String(), c.note) {
				t.Errorf("want %q among\n%s", c.note, &notes)
			}
		})
	}
}

func TestAForecastThatRestsOnMoscowsBufferSaysSo(t *testing.T) {
	for float, want := range map[string]bool{"0.5": false, "0.52": true, "0.48": true, "0.53": false} {
		log := scenario.Accept(t, `{"source":"t","id":"1","type":"security.registered","subject":"A","time":"2023-01-10T09:00:00Z",`+
			`"data":{"methodologies":["moex"],"calendar":"XMOS","country":"RU","shares":1000,"free_float":"0.5"}}
{"source":"t","id":"2","type":"float.reported","subject":"A","time":"2023-02-01T09:00:00Z","data":{"free_float":"`+float+`"}}`)
		upcoming, err := replay.UpcomingTo(t.Context(), log, replay.Query{}, 0)
		if err != nil {
			t.Fatal(err)
		}
		if got := slices.ContainsFunc(upcoming.Watch, func(w replay.Watch) bool { return w.Concern == "float-buffer" }); got != want {
			t.Errorf("a float of %s: the watch list is %+v", float, upcoming.Watch)
		}
	}
}

func TestFlagsAndTheNextReview(t *testing.T) {
	for _, c := range []struct {
		scenario  string
		security  events.SecurityID
		day, next string
		flags     []events.RuleCode
	}{
		{"topix-reviews", "YEAR-END-06", "2023-05-01", "2024-01-31", nil},
		{"topix-reviews", "INCONSISTENT", "2023-03-01", "2023-04-28", []events.RuleCode{"inconsistent-register"}},
		{"topix-liquidity", "LISTED-FEBRUARY-2009", "2009-02-20", "2009-03-31", nil},
		{"topix-liquidity", "LOW-FOR-A-YEAR", "2009-07-01", "2009-10-30", []events.RuleCode{"liquidity-factor"}},
		{"topix-transition", "LIMITED", "2023-05-01", "2023-10-31", []events.RuleCode{"transition-limit"}},
		{"topix-transition", "LIMITED", "2023-11-01", "2024-04-30", nil},
		{"moex-approvals", "FLAGGED-ONLY", "2023-03-16", "2023-03-17", []events.RuleCode{"few-holders"}},
		{"moex-criteria", "ILLIQUID", "2023-03-17", "2023-06-16", []events.RuleCode{"liquidity-coefficient"}},
		{"moex-criteria", "IPO-COUNTED-EARLY", "2023-07-03", "2023-09-22", nil},
	} {
		e := explain(t, c.scenario, c.security, c.day)
		if !slices.Equal(e.Flags, c.flags) || e.NextReview.Effective.String() != c.next {
			t.Errorf("%s on %s: flags %v and next review %s, want %v and %s", c.security, c.day, e.Flags, e.NextReview.Effective, c.flags, c.next)
		}
	}
}
