package replay_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/replay"
)

// answer unwraps a query's results: answer(replay.WeightsOn(…))(t).
func answer[A any](a *A, err error) func(*testing.T) *A {
	return func(t *testing.T) *A {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return a
	}
}

func about(id events.SecurityID, methodologies ...events.Methodology) replay.Query {
	return replay.Query{Securities: []events.SecurityID{id}, Methodologies: methodologies}
}

func encode[T any](t *testing.T, value *T) string {
	t.Helper()
	text, err := json.Marshal(value)
	return string(*answer(&text, err)(t))
}

func wantRows(t *testing.T, what string, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s:\n%s\nwant\n%s", what, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func on(text string) calendar.Day {
	day, err := calendar.ParseDay(text)
	if err != nil {
		panic(err)
	}
	return day
}

// story makes a log of lines such as `2024-01-02 A fol.changed "limit":"40%"`. An event's id is its place, from 1.
func story(t *testing.T, lines ...string) replay.Records {
	t.Helper()
	texts := make([][]byte, len(lines))
	for i, line := range lines {
		part := strings.SplitN(line+" ", " ", 4)
		if part[2] == "security.registered" {
			part[3] = `"methodologies":["ftse-uk"],"calendar":"XLON","shares":1000,` + part[3]
		}
		texts[i] = fmt.Appendf(nil, `{"source":"s","id":"%d","time":"%sT12:00:00Z","subject":%q,"type":%q,"data":{%s}}`, i+1, part[0], part[1], part[2], part[3])
	}
	return runLive(t, texts).Records
}

func TestUpcoming(t *testing.T) {
	log := story(t,
		`2024-04-02 CUT security.registered "country":"GB","holdings":[],"fol":"50%","foreign_held":"46%"`,
		`2024-04-02 EDGE security.registered "country":"GB","holdings":[],"fol":"50%","foreign_held":"43%"`,
		`2024-04-02 SAFE security.registered "country":"GB","holdings":[],"fol":"50%","foreign_held":"42.5%"`,
		`2024-04-02 THIN security.registered "country":"GB","free_float":"11%"`,
		`2024-04-02 ABROAD security.registered "country":"GB","incorporated":"JE","free_float":"26%"`,
		`2024-04-02 LOCKED security.registered "country":"GB","holdings":[{"holder":"h","category":"individual","shares":80}],`+
			`"lockups":[{"lockup":"ipo","holder":"h","shares":80,"expires":"2024-07-15"}]`,
		`2024-05-01 SAFE shares.split "new":2,"old":1,"effective":"2024-05-20"`,
		`2024-05-02 THIN fol.changed "limit":"9%"`,
	)
	u := answer(replay.UpcomingTo(t.Context(), log, replay.Query{}, on("2024-09-30")))(t)
	var changes, shares, reviews, watch []string
	for _, c := range u.Rows {
		changes = append(changes, fmt.Sprint(c.Effective, " ", c.Security, " ", c.Weight, " ", c.Forecast))
	}
	wantRows(t, "changes", changes,
		"2024-05-08 THIN 0.09 false", // T+2 from Thursday, over the bank holiday
		"2024-06-24 CUT 0.4 true",    // headroom is 8% at each review
		"2024-09-23 CUT 0.3 true",
		"2024-09-23 LOCKED 1 true", // the lock-up has ended by the July cut-off
	)
	for _, c := range u.Shares {
		shares = append(shares, fmt.Sprint(c.Effective, " ", c.Security, " ", c.Previous, " ", c.Shares, " ", c.Causes[0].Ref))
	}
	wantRows(t, "shares", shares, "2024-05-20 SAFE 1000 2000 s/7")
	for _, r := range u.Reviews {
		reviews = append(reviews, fmt.Sprint(r.CutOff, " ", r.Announced, " ", r.Effective, " ", r.Securities))
	}
	wantRows(t, "reviews", reviews, "2024-04-30 2024-06-07 2024-06-24 6", "2024-07-31 2024-09-06 2024-09-23 6")
	for _, w := range u.Watch {
		watch = append(watch, fmt.Sprint(w.Security, " ", w.Concern, " ", w.Value, " ", w.Threshold, " ", w.WeightAtStake, " ", w.SharesLeft))
	}
	wantRows(t, "watch", watch, // SAFE's 15% is five whole points clear
		"ABROAD minimum-float 0.26 0.25 0.26 10", // a deletion takes the whole weight
		"THIN minimum-float 0.11 0.1 0.11 10",
		"CUT headroom 0.08 0.1 0.1 -10", // 10% headroom is 450 shares held, and foreigners have 460
		"EDGE headroom 0.14 0.1 0.1 20",
		"LOCKED lockup-expiry 0.08 <nil> 0.08 <nil>")
}

func TestASeriesHasAPointWhereverAFigureMoves(t *testing.T) {
	log := story(t,
		`2024-04-02 A security.registered "country":"GB","holdings":[],"fol":"50%","foreign_held":"20%"`,
		`2024-04-09 A fol.changed "limit":"40%"`,
		`2024-04-22 A foreign_holding.reported "held":"38%"`,
	)
	var got []string
	for _, p := range answer(replay.SeriesOf(t.Context(), log, about("A"), on("2024-04-05"), on("2024-06-30")))(t).Rows {
		got = append(got, fmt.Sprint(p.Day, " ", p.Weight, " ", p.FOL, " ", p.ForeignHeld, " ", p.Forecast))
	}
	wantRows(t, "series", got,
		"2024-04-05 0.5 0.5 0.2 false", "2024-04-12 0.4 0.4 0.2 false", "2024-04-22 0.4 0.4 0.38 false",
		"2024-04-23 0.4 0.4 0.38 true", "2024-06-24 0.3 0.4 0.38 true")
}

func TestNoAnswerIsSaidInWords(t *testing.T) {
	log := story(t,
		`2024-04-02 0050 security.registered "country":"GB","holdings":[]`,
		`2024-04-03 EARLY fol.changed "limit":"40%"`,
		`2024-05-02 NEW security.registered "country":"GB","holdings":[]`,
	)
	for want, c := range map[string]struct {
		query replay.Query
		day   string
	}{
		`did you mean "0050"?`:                            {about("050"), "2024-04-10"},
		"events waiting for its registration: 1":          {about("EARLY"), "2024-04-10"},
		"s/3, was recorded at 2024-05-02T12:00:00Z":       {about("NEW"), "2024-04-10"},
		"registered under topix by 2024-06-03; the first": {about("NEW", "topix"), "2024-06-03"},
		"nothing with that id was registered by 2020":     {about("0050"), "2020-01-01"},
	} {
		ctx, day := t.Context(), on(c.day)
		_, weights := replay.WeightsOn(ctx, log, c.query, day)
		_, history := replay.HistoryOf(ctx, log, c.query, 0, day)
		_, explain := replay.Explain(ctx, log, c.query, day)
		_, series := replay.SeriesOf(ctx, log, c.query, 0, day)
		for i, err := range []error{weights, history, explain, series} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("query %d: got %v, want %s", i, err, want)
			}
		}
	}
}

// The rows of a diff are checked against two separate replays of each of some days.
func TestADiffIsTheDifferenceOfTwoReplays(t *testing.T) {
	differing := 0
	forRandomHistories(t, func(t *testing.T, _ [][]byte, run *liveRun, random *rand.Rand) {
		sides := []replay.View{{Restated: true}, {KnownAt: run.Records[len(run.Records)/2].Recorded}}
		other := sides[random.IntN(2)]
		diff := answer(replay.Diff(t.Context(), replay.Comparison{Base: replay.Side{Source: run.Records}, Other: replay.Side{Source: run.Records, View: other}}))(t)
		day := diff.To - calendar.Day(random.IntN(400))
		gaps := map[string]decimal.Decimal{}
		for sign, view := range map[int64]replay.View{1: {}, -1: other} {
			for _, w := range answer(replay.WeightsOn(t.Context(), run.Records, replay.Query{View: view}, day))(t).Rows {
				key := fmt.Sprint(w.Security, " ", w.Methodology)
				gaps[key] = gaps[key].Add(w.Weight.Mul(decimal.NewFromInt(sign)))
			}
		}
		for _, d := range diff.Rows {
			if len(d.Events) == 0 {
				t.Errorf("no cause for %+v", d)
			}
			if key := fmt.Sprint(d.Security, " ", d.Methodology); d.From <= day && day <= d.To {
				gaps[key] = gaps[key].Sub(d.Base).Add(d.Other)
				differing++
			}
		}
		for key, gap := range gaps {
			if !gap.IsZero() {
				t.Errorf("on %s the diff is out by %s for %s", day, gap, key)
			}
		}
	})
	if differing == 0 {
		t.Error("nothing differed, so nothing is proved")
	}
}
