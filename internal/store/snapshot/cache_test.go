package snapshot_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// serve does as a processor does: it folds a folder's log, appends some records, and shows a view before it stops.
func serve(t *testing.T, folder string, records replay.Records, stopCleanly bool, look func(*snapshot.Source)) {
	t.Helper()
	log, err := eventlog.Open(folder, eventlog.Options{})
	must(t, err)
	cache := snapshot.Open(folder, log, zap.NewNop())
	cache.Spacing = 10
	book, err := cache.Fold(t.Context())
	must(t, err)
	for commit := range slices.Chunk(records, 7) {
		must(t, log.Append(eventlog.Commit{Records: commit}, eventlog.Derived{}))
		for _, record := range commit {
			book.Apply(record)
		}
		cache.Committed(book, commit)
	}
	if look != nil {
		view := cache.Source()
		look(view)
		must(t, view.Close())
	}
	if stopCleanly {
		cache.Stopping(book)
	}
	must(t, cache.Close())
	must(t, log.Close())
}

func read(t *testing.T, folder string, look func(*snapshot.Source)) {
	t.Helper()
	view, err := snapshot.Read(folder)
	must(t, err)
	look(view)
	must(t, view.Close())
}

func said[T any](answer T, err error) string {
	if err != nil {
		return err.Error()
	}
	text, err := json.Marshal(answer)
	return fmt.Sprint(string(text), err)
}

// answersAsThePlainLog asks seeded questions of a view, and of the same records with no cache.
func answersAsThePlainLog(t *testing.T, view *snapshot.Source, plain replay.Records, questions int) {
	t.Helper()
	random, ctx := rand.New(rand.NewPCG(uint64(len(plain)), 1)), t.Context()
	pick := func() *events.Record { return plain[1+random.IntN(len(plain)-1)] }
	for range questions {
		var q replay.Query
		var day calendar.Day
		if e := pick().Event; e != nil && random.IntN(3) > 0 {
			q.Securities = []events.SecurityID{events.SecurityID(e.Subject)}
		}
		if random.IntN(4) == 0 {
			q.KnownAt = pick().Recorded.Add(time.Duration(random.IntN(3)-1) * time.Hour)
		}
		q.Restated = random.IntN(8) == 0
		if random.IntN(4) > 0 {
			day = calendar.DayOf(pick().Recorded) + calendar.Day(random.IntN(3)-1+100*random.IntN(2))
		}
		part := []replay.IndexPart{{}, {}, {Currency: "local"}, {Series: "all-world"}}[random.IntN(4)]
		for name, ask := range map[string]func(replay.Source) string{
			"weights":  func(s replay.Source) string { return said(replay.WeightsOn(ctx, s, q, day)) },
			"alerts":   func(s replay.Source) string { return said(replay.AlertsOn(ctx, s, q, day)) },
			"history":  func(s replay.Source) string { return said(replay.HistoryOf(ctx, s, q, day, 0)) },
			"explain":  func(s replay.Source) string { return said(replay.Explain(ctx, s, q, day)) },
			"series":   func(s replay.Source) string { return said(replay.SeriesOf(ctx, s, q, day, 0)) },
			"upcoming": func(s replay.Source) string { return said(replay.UpcomingTo(ctx, s, q, 0)) },
			"levels": func(s replay.Source) string {
				return said(replay.LevelsOf(ctx, s, q, part, replay.IndexBase{BaseDay: day}, 0, 0))
			},
			"constituents": func(s replay.Source) string { return said(replay.ConstituentsOn(ctx, s, q, part, day)) },
			"flows":        func(s replay.Source) string { return said(replay.FlowsTo(ctx, s, q, part, replay.Fund{}, 0)) },
			"files":        func(s replay.Source) string { return said(replay.FilesOn(ctx, s, q, part, day)) },
		} {
			if got, want := ask(view), ask(plain); got != want {
				t.Fatalf("%s of %+v on %s:\n got %s\nwant %s", name, q, day, got, want)
			}
		}
	}
}

// usable fails unless the index and the latest snapshot reach the log's end.
func usable(t *testing.T, view *snapshot.Source, log replay.Records) {
	t.Helper()
	if _, _, ok := view.Related(nil); !ok {
		t.Error("the index cannot be used")
	}
	if last := view.Restore(projections.New(), func(events.Seq, time.Time) bool { return true }); int(last) != len(log) {
		t.Errorf("the latest snapshot is of record %d, not %d", last, len(log))
	}
}

func TestAnswersAreTheSameWithAndWithoutTheCache(t *testing.T) {
	for name, log := range scenario.Logs(t, 8) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder, half := t.TempDir(), len(log)/2
			serve(t, folder, log[:half], false, nil)
			serve(t, folder, log[half:], true, func(view *snapshot.Source) { answersAsThePlainLog(t, view, log, 4) })
			read(t, folder, func(view *snapshot.Source) { usable(t, view, log) })
		})
	}
}

func TestASourceIgnoresCachedRecordsPastItsEnd(t *testing.T) {
	log, folder := scenario.Named("ftse-limits").Log(t), t.TempDir()
	stored, err := eventlog.Open(folder, eventlog.Options{})
	must(t, err)
	must(t, stored.Append(eventlog.Commit{Records: log[:25]}, eventlog.Derived{}))
	early := stored.NewReader()
	must(t, stored.Append(eventlog.Commit{Records: log[25:]}, eventlog.Derived{}))
	cache := snapshot.Open(folder, stored, zap.NewNop())
	cache.Spacing = 10
	_, err = cache.Fold(t.Context())
	must(t, err)
	answersAsThePlainLog(t, cache.SourceOf(early), log[:25], 12)
	for _, closer := range []func() error{early.Close, cache.Close, stored.Close} {
		must(t, closer())
	}
}

func TestAStaleOrDamagedCacheChangesNoAnswerAndIsRebuilt(t *testing.T) {
	log := scenario.Named("ftse-limits").Log(t)
	change := func(pattern string, how func([]byte) []byte) func(*testing.T, string) {
		return func(t *testing.T, dir string) {
			paths, _ := filepath.Glob(filepath.Join(dir, pattern))
			if len(paths) == 0 {
				t.Fatalf("there is no %s", pattern)
			}
			for _, path := range paths {
				text, err := os.ReadFile(path)
				must(t, err)
				must(t, os.WriteFile(path, how(text), 0o600))
			}
		}
	}
	flip := func(text []byte) []byte { text[len(text)-100] ^= 1; return text }
	halve := func(text []byte) []byte { return text[:len(text)/2] }
	for name, damage := range map[string]func(*testing.T, string){
		"a bit of the index":      change(snapshot.ManifestFile, flip),
		"a bit of the copy":       change(snapshot.RecordsFile, flip),
		"a bit of each snapshot":  change("snapshot-*", flip),
		"half of the copy":        change(snapshot.RecordsFile, halve),
		"half of each snapshot":   change("snapshot-*", halve),
		"zeros, as after a crash": change("*", func(text []byte) []byte { return make([]byte, len(text)) }),
		"removed":                 func(t *testing.T, dir string) { must(t, os.RemoveAll(dir)) },
		"another log's": func(t *testing.T, dir string) {
			other := t.TempDir()
			serve(t, other, scenario.Named("ftse-headroom").Log(t), true, nil)
			must(t, os.RemoveAll(dir))
			must(t, os.Rename(filepath.Join(other, "shortcuts"), dir))
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			serve(t, folder, log, true, nil)
			damage(t, filepath.Join(folder, "shortcuts"))
			read(t, folder, func(view *snapshot.Source) {
				if got, want := said(replay.HistoryOf(t.Context(), view, replay.Query{}, 0, 0)), said(replay.HistoryOf(t.Context(), log, replay.Query{}, 0, 0)); got != want {
					t.Errorf("history:\n got %s\nwant %s", got, want)
				}
				answersAsThePlainLog(t, view, log, 3)
			})
			serve(t, folder, nil, true, nil)
			read(t, folder, func(view *snapshot.Source) {
				answersAsThePlainLog(t, view, log, 3)
				usable(t, view, log)
			})
		})
	}
}
