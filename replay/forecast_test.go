package replay_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

func describe(c replay.Change) string {
	return fmt.Sprint(c.Effective, " ", c.Security, " ", c.Methodology, " ", c.Previous, " ", c.Weight, " ", c.Announced, " ", c.Reasons, " ", c.Causes)
}

func describeAll(changes []replay.Change, keep func(replay.Change) bool) (rows []string) {
	for _, c := range changes {
		if keep(c) {
			rows = append(rows, describe(c))
		}
	}
	slices.Sort(rows)
	return rows
}

// quietly takes a history live, and then nothing but the passing of time until a day has ended.
// It returns the changes that subscribers see come into force after the history's end.
func quietly(t *testing.T, lines [][]byte, until calendar.Day, random *rand.Rand) (*liveRun, []replay.Change) {
	t.Helper()
	told := len(runLive(t, lines).notices)
	lines = slices.Clone(lines)
	for at := ingest.Decode(lines[len(lines)-1]).Event.Time; calendar.DayOf(at) <= until+1; {
		at = at.Add(time.Duration(1+random.IntN(20*24)) * time.Hour)
		lines = append(lines, fmt.Appendf(nil, `{"source":"clock","id":"%d","type":"clock.advanced","time":%q}`, len(lines), at.Format(time.RFC3339)))
	}
	run := runLive(t, lines)
	var happened []replay.Change
	for _, n := range run.notices[told:] {
		if d := n.Data; n.Type == events.WeightEffective && d.Effective <= until {
			happened = append(happened, replay.Change{Effective: d.Effective, Security: n.Subject, Methodology: d.Methodology,
				Previous: d.Previous, Weight: d.Weight, Announced: d.Announced, Reasons: d.Reasons, Causes: d.Causes})
		}
	}
	return run, happened
}

func TestAForecastIsWhatThenHappens(t *testing.T) {
	forecasts := 0
	for seed := range uint64(randomHistories / 2) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 2))
			lines := scenario.Random(seed, randomLength)[:randomLength/5+random.IntN(randomLength/2)]
			now := runLive(t, lines)
			until := calendar.DayOf(now.Book.Clock()) + 200 + calendar.Day(random.IntN(200))
			later, happened := quietly(t, lines, until, random)
			all := func(replay.Change) bool { return true }
			want := describeAll(happened, all)
			forecasts += len(want)

			history := answer(replay.HistoryOf(t.Context(), now.Records, replay.Query{}, 0, until))(t)
			past := describeAll(answer(replay.HistoryOf(t.Context(), now.Records, replay.Query{}, 0, 0))(t).Rows, all)
			wantRows(t, "history", describeAll(history.Rows, func(c replay.Change) bool { return !slices.Contains(past, describe(c)) }), want...)

			foreseen := answer(replay.WeightsOn(t.Context(), now.Records, replay.Query{}, until))(t)
			reached := answer(replay.WeightsOn(t.Context(), later.Records, replay.Query{}, until))(t)
			for i := range reached.Rows {
				if !foreseen.Rows[i].Forecast || reached.Rows[i].Forecast {
					t.Errorf("only the forecast must be marked: %+v", reached.Rows[i])
				}
				reached.Rows[i].Forecast = true
			}
			// A forecast assumes that nothing more is learned, so it does not complain of figures that grow old.
			reached.Alerts = slices.DeleteFunc(reached.Alerts, func(a replay.Alert) bool { return a.Code.IsAge() })
			wantRows(t, "weights", []string{encode(t, foreseen)}, encode(t, reached))

			// An announced change may yet be overtaken, but all that happens was listed, and each forecast happens.
			upcoming := answer(replay.UpcomingTo(t.Context(), now.Records, replay.Query{}, until))(t)
			isForecast := func(c replay.Change) bool { return c.Forecast }
			wantRows(t, "forecasts of history and upcoming", describeAll(history.Rows, isForecast), describeAll(upcoming.Rows, isForecast)...)
			for _, c := range upcoming.Rows {
				if c.Forecast && !slices.Contains(want, describe(c)) {
					t.Errorf("upcoming forecast %s", describe(c))
				}
			}
			for _, c := range happened {
				if !slices.ContainsFunc(upcoming.Rows, sameAs(c)) {
					t.Errorf("upcoming missed %s", describe(c))
				}
				e := answer(replay.Explain(t.Context(), now.Records, about(c.Security, c.Methodology), 0))(t).Rows[0]
				if c.Effective <= e.ExpectedBy && !slices.ContainsFunc(slices.Concat(e.Scheduled, e.Expected), sameAs(c)) {
					t.Errorf("explain missed %s", describe(c))
				}
			}
		})
	}
	if forecasts < randomHistories {
		t.Errorf("only %d changes were forecast, which proves too little", forecasts)
	}
}

func sameAs(a replay.Change) func(replay.Change) bool {
	return func(b replay.Change) bool {
		return a.Effective == b.Effective && a.Security == b.Security && a.Methodology == b.Methodology && a.Weight.Equal(b.Weight)
	}
}
