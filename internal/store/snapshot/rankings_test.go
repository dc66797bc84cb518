package snapshot_test

import (
	"iter"
	"slices"
	"testing"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

// A watchedSource counts the folds of the whole market.
type watchedSource struct {
	*snapshot.Source
	folds int
}

func (w *watchedSource) Bare(after events.Seq) iter.Seq2[*events.Record, error] {
	w.folds++
	return w.Source.Bare(after)
}

func TestOneSecurityOfACompleteRegionIsFoldedAlone(t *testing.T) {
	for _, name := range []string{"geis-region", "geis-segments"} {
		whole := scenario.Named(name).Log(t)
		for _, log := range []replay.Records{whole, whole[:len(whole)-1], whole[:len(whole)*3/4]} {
			folder := t.TempDir()
			// A running processor forecasts the market for the first question that looks ahead, and a stopped one has done so.
			serve(t, folder, log, true, func(view *snapshot.Source) { askOfEach(t, view, log, 3) })
			read(t, folder, func(view *snapshot.Source) { askOfEach(t, view, log, 0) })
		}
	}
}

func askOfEach(t *testing.T, view *snapshot.Source, plain replay.Records, mostFolds int) (folds int) {
	t.Helper()
	const enough = 8
	watched, ctx := &watchedSource{Source: view}, t.Context()
	var ids []events.SecurityID
	for _, r := range plain {
		if r.Event != nil && events.ListingOf(r.Event.Data) != nil {
			ids = append(ids, events.SecurityID(r.Event.Subject))
		}
	}
	ahead := calendar.DayOf(plain[len(plain)-1].Recorded).AddMonths(5)
	for i := 0; i < len(ids); i += 1 + len(ids)/enough {
		q := replay.Query{Securities: ids[i : i+1]}
		for name, ask := range map[string]func(replay.Source) string{
			"explain":  func(s replay.Source) string { return said(replay.Explain(ctx, s, q, 0)) },
			"history":  func(s replay.Source) string { return said(replay.HistoryOf(ctx, s, q, 0, ahead)) },
			"upcoming": func(s replay.Source) string { return said(replay.UpcomingTo(ctx, s, q, 0)) },
		} {
			if got, want := ask(watched), ask(plain); got != want {
				t.Fatalf("%s of %s:\n got %s\nwant %s", name, ids[i], got, want)
			}
		}
	}
	if watched.folds > mostFolds {
		t.Errorf("the whole market was folded %d times", watched.folds)
	}
	return watched.folds
}

// A review's answer has the warnings since its cut-off, which may be from before the snapshot that it starts from.
func TestAReviewFromASnapshotIsThatOfTheWholeLog(t *testing.T) {
	for name, log := range scenario.Logs(t, 2) {
		folder, last := t.TempDir(), calendar.DayOf(log[len(log)-1].Recorded).Month().QuarterEnd()
		serve(t, folder, log, true, nil)
		read(t, folder, func(view *snapshot.Source) {
			for _, month := range []calendar.Month{0, last - 3} {
				got, want := said(replay.ReviewOf(t.Context(), view, replay.Query{}, month)), said(replay.ReviewOf(t.Context(), log, replay.Query{}, month))
				if got != want {
					t.Errorf("%s, %s:\n got %s\nwant %s", name, month, got, want)
				}
			}
		})
	}
}

func TestAForecastOfTheRankingsLastsUntilANewFact(t *testing.T) {
	log, folder := scenario.Named("geis-segments").Log(t), t.TempDir()
	log = slices.Clip(log[:len(log)*3/4])
	serve(t, folder, log, true, nil)
	add := func(record *events.Record) {
		record.Seq, record.Recorded = events.Seq(len(log)+1), log[len(log)-1].Recorded.Add(time.Minute)
		log = append(log, record)
	}
	add(&events.Record{Kind: events.RecordTick})
	serve(t, folder, log[len(log)-1:], false, func(view *snapshot.Source) { askOfEach(t, view, log, 0) })

	raw := []byte(`{"source":"s","id":"1","time":"2024-06-10T21:00:00Z","type":"shares.changed","subject":"A-STAYS","data":{"shares":900000000000}}`)
	event, rejection := events.Decode(raw)
	if rejection != nil {
		t.Fatal(rejection)
	}
	add(&events.Record{Kind: events.RecordAccepted, Raw: raw, Event: event})
	serve(t, folder, log[len(log)-1:], false, func(view *snapshot.Source) {
		if folds := askOfEach(t, view, log, 3); folds == 0 {
			t.Error("the market was not forecast again")
		}
	})
}
