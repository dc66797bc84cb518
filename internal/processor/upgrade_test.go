package processor_test

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/store/backup"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// nextRelease makes this program stand in for one with a later revision of the rules. The test must not be parallel.
func nextRelease(t *testing.T) {
	revision.Current++
	t.Cleanup(func() { revision.Current-- })
}

// withBuffer returns the settings of a release whose default float buffer is another. A later revision corrects it to 3%.
func withBuffer(t *testing.T, buffer string) *events.Settings {
	t.Helper()
	settings, err := projections.NewSettings(events.Parameters{"ftse-uk.float_buffer": {{Value: buffer}}})
	must(t, err)
	settings.Overrides = nil
	return settings
}

func advanced(when string) string { return event("to "+when, "clock.advanced", "", when, "") }

func viewOf(t *testing.T, p *processortest.Processor, read func(*snapshot.Source)) {
	t.Helper()
	view := p.View()
	defer func() { must(t, view.Close()) }()
	read(view)
}

func verifyLog(t *testing.T, view *snapshot.Source) backup.Verdict {
	t.Helper()
	whole, err := backup.OfLog(view.Reader, backup.Identities)
	must(t, err)
	verdict, err := backup.Verify(t.Context(), whole, nil)
	must(t, err)
	return verdict
}

func outboxOf(t *testing.T, view *snapshot.Source) (entries []eventlog.OutboxEntry) {
	t.Helper()
	for _, channel := range eventlog.Channels() {
		for entry, err := range view.Outbox(channel, 0) {
			must(t, err)
			entries = append(entries, entry)
		}
	}
	return entries
}

func historyTo(t *testing.T, source replay.Source, view replay.View, day string) []string {
	t.Helper()
	history, err := replay.HistoryOf(t.Context(), source, replay.Query{View: view}, 0, calendar.MustDay(day))
	must(t, err)
	return scenario.Rows(history.Rows)
}

// standingOn lists the weights and index shares that are not zero.
func standingOn(t *testing.T, source replay.Source, days ...string) (rows []string) {
	t.Helper()
	for _, day := range days {
		weights, err := replay.WeightsOn(t.Context(), source, replay.Query{}, calendar.MustDay(day))
		must(t, err)
		for _, w := range weights.Rows {
			if !w.Weight.IsZero() {
				rows = append(rows, fmt.Sprint(day, " ", w.Security, " ", w.Methodology, " ", w.Weight, " ", w.IndexShares))
			}
		}
	}
	return rows
}

// expectUnbroken reads a topic as a subscriber does: no number is skipped, and each weight starts from the one before.
func expectUnbroken(t *testing.T, notices []events.Notice) {
	t.Helper()
	last := map[string]uint64{}
	inForce := map[string]events.Change{}
	for i, n := range notices {
		line := fmt.Sprint(n.Subject, " ", n.Data.Methodology)
		if n.Data.Sequence != uint64(i+1) || n.Data.PreviousSequence != last[line] {
			t.Errorf("notice %d is numbered %d, after %d of %s; want after %d", i+1, n.Data.Sequence, n.Data.PreviousSequence, line, last[line])
		}
		last[line] = n.Data.Sequence
		if n.Type == events.WeightEffective {
			if !n.Data.Previous.Equal(inForce[line].Weight) {
				t.Errorf("notice %d moves %s from %s, but %s was published", i+1, line, n.Data.Previous, inForce[line].Weight)
			}
			inForce[line] = n.Data
		}
	}
}

// firstRelease is a log that commit f32eaa0 wrote from histories that its rules got wrong. Its clock is at 1 December 2025.
func firstRelease(file string) string { return scenario.Testdata("logs", "revision-1", file) }

func TestALogOfTheFirstReleaseIsUpgraded(t *testing.T) {
	t.Run("folder", func(t *testing.T) {
		folder := t.TempDir()
		must(t, os.CopyFS(filepath.Join(folder, "log"), os.DirFS(firstRelease("log"))))
		testUpgrades(t, folder)
	})
	t.Run("backup", func(t *testing.T) {
		text, err := os.ReadFile(firstRelease("backup.jsonl.gz"))
		must(t, err)
		whole, err := backup.Read(bytes.NewReader(text))
		must(t, err)
		folder := t.TempDir()
		_, err = backup.Restore(t.Context(), folder, whole)
		must(t, err)
		testUpgrades(t, folder)
	})
}

// A published is what the first release's log said before any upgrade.
type published struct {
	standing []string
	outbox   []eventlog.OutboxEntry
}

var pastDays = []string{"2020-03-20", "2024-02-16", "2024-04-22", "2024-06-24", "2024-09-30", "2025-11-28"}

func (want published) check(t *testing.T, view *snapshot.Source) {
	t.Helper()
	text, err := os.ReadFile(firstRelease("history.csv"))
	must(t, err)
	var history []string
	for _, row := range strings.Fields(string(text))[1:] {
		history = append(history, strings.Join(slices.Delete(strings.Split(row, ","), 3, 4)[:4], ","))
	}
	expect(t, historyTo(t, view, replay.View{}, "2025-12-01"), history...)
	expect(t, standingOn(t, view, pastDays...), want.standing...)
	last := want.outbox[0].Record
	for _, entry := range want.outbox {
		last = max(last, entry.Record)
	}
	if kept := slices.DeleteFunc(outboxOf(t, view), func(e eventlog.OutboxEntry) bool { return e.Record > last }); !reflect.DeepEqual(kept, want.outbox) {
		t.Error("the published notices have changed")
	}
	verifyLog(t, view)
}

func testUpgrades(t *testing.T, folder string) {
	stopped, err := snapshot.Read(folder)
	must(t, err)
	before := published{standingOn(t, stopped, pastDays...), outboxOf(t, stopped)}
	before.check(t, stopped)
	foreseen := verifyLog(t, stopped).Upgrade.Notices
	must(t, stopped.Close())

	p := processortest.Start(t, processor.Config{Folder: folder, Clock: ingest.EventsClock})
	expectCorrections(t, p, foreseen, len(before.outbox))
	viewOf(t, p, func(view *snapshot.Source) { before.check(t, view) })

	// The rules of the further revision are the same, so the corrections on their way must stand.
	p.Publish(advanced("2025-12-02T12:00"))
	told := p.Notices(events.Weights)
	must(t, p.Stop())
	nextRelease(t)
	p = processortest.Start(t, p.Config)
	expect(t, summaries(p.Notices(events.Weights)), summaries(told)...)

	p.Publish(advanced("2025-12-12T12:00"))
	for _, topic := range events.Topics() {
		expectUnbroken(t, p.Notices(topic))
	}
	text, err := os.ReadFile(firstRelease("events.jsonl"))
	must(t, err)
	fresh, _ := scenario.Read(t, string(text))
	viewOf(t, p, func(view *snapshot.Source) {
		before.check(t, view)
		expect(t, standingOn(t, view, "2025-12-11"), standingOn(t, fresh, "2025-12-11")...)
	})
}

// expectCorrections checks that an upgrade on Monday 1 December 2025 has sent what verify listed, each with its notice.
func expectCorrections(t *testing.T, p *processortest.Processor, foreseen []events.Notice, earlier int) {
	t.Helper()
	if len(foreseen) == 0 {
		t.Fatal("verify foresees no correction")
	}
	sent := map[string]bool{}
	for _, topic := range events.Topics() {
		for _, summary := range summaries(p.Notices(topic)) {
			sent[summary] = true
		}
	}
	expect(t, []int{len(sent)}, earlier+len(foreseen))
	for i, summary := range summaries(foreseen) {
		change := foreseen[i].Data
		if !sent[summary] || !slices.Contains(change.Reasons, rules.RulesCorrected.Code) || change.Effective < calendar.MustDay("2025-12-04") {
			t.Errorf("%s, for %v; sent %v", summary, change.Reasons, slices.Sorted(maps.Keys(sent)))
		}
	}
}

// liveOn starts the processor again under a wall clock that stands at noon on a day.
func liveOn(t *testing.T, config processor.Config, day string) *processortest.Processor {
	t.Helper()
	config.Clock, config.WallClock, config.ConfirmedDate = ingest.WallClock, processortest.NewClock(at(day+"T12:00")).At, calendar.MustDay(day)
	p := processortest.Start(t, config)
	processortest.Eventually(t, "a tick", func() bool { return calendar.DayOf(p.Status().Head.Recorded) == config.ConfirmedDate })
	return p
}

func TestACorrectionHasItsNoticeFromTheDayOfTheUpgrade(t *testing.T) {
	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock, Settings: withBuffer(t, "30%")})
	p.Publish(registered("A"), stateBuys("A"))
	must(t, p.Stop())
	p = liveOn(t, p.Config, "2024-04-03")
	must(t, p.Stop())

	nextRelease(t)
	p.Config.Settings = nil
	p = liveOn(t, p.Config, "2024-04-10") // a Wednesday: T+2 ends on Friday
	expectNotices(t, p, opening(1, "A"), "2 weight.scheduled A 0.6 on 2024-04-15")
	viewOf(t, p, func(view *snapshot.Source) {
		expect(t, historyTo(t, view, replay.View{}, "2024-04-30"), "2024-01-02,A,ftse-uk,0.8", "2024-04-15,A,ftse-uk,0.6")
		expect(t, historyTo(t, view, replay.View{Restated: true}, "2024-04-30"), "2024-01-02,A,ftse-uk,0.8", "2024-03-18,A,ftse-uk,0.6")

		restated := replay.Side{Source: view, View: replay.View{Restated: true}}
		differences, err := replay.Diff(t.Context(), replay.Comparison{Base: replay.Side{Source: view}, Other: restated})
		must(t, err)
		expect(t, []int{len(differences.Rows), differences.Rows[0].Revision}, 1, revision.Current)
		for day, differs := range map[string]bool{"2024-03-15": false, "2024-03-18": true, "2024-04-12": true, "2024-04-15": false} {
			explained, err := replay.Explain(t.Context(), view, replay.Query{Securities: []events.SecurityID{"A"}}, calendar.MustDay(day))
			must(t, err)
			if got := explained.Rows[0].Correction; (got != nil) != differs {
				t.Errorf("%s: the explanation says %v of corrected rules", day, got)
			}
		}
	})
}

// The state's two points more pass a buffer of 1%, and not one of 3%.
func TestAnUpgradeCancelsWhatOnlyAnOldDefaultScheduled(t *testing.T) {
	own, err := projections.NewSettings(events.Parameters{"ftse-uk.float_buffer": {{Value: "1%"}}})
	must(t, err)
	for name, c := range map[string]struct {
		settings *events.Settings
		want     string
	}{
		"a default":   {withBuffer(t, "1%"), "3 weight.cancelled A 0.78 on 2024-03-18"},
		"an override": {own, "3 weight.effective A 0.78 on 2024-03-18"},
	} {
		t.Run(name, func(t *testing.T) {
			p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock, Settings: c.settings})
			p.Publish(registered("A"), strings.Replace(stateBuys("A"), "400", "220", 1), advanced("2024-03-05T12:00"))
			must(t, p.Stop())
			nextRelease(t)
			settings, err := projections.NewSettings(c.settings.Overrides)
			must(t, err)
			p.Config.Settings = settings
			p = processortest.Start(t, p.Config)
			p.Publish(advanced("2024-03-20T12:00"))
			expectNotices(t, p, opening(1, "A"), "2 weight.scheduled A 0.78 on 2024-03-18", c.want)
		})
	}
}

// The review of March 2024 is announced on the 1st. The old default lets A's change through, and B's needs no default's help.
func TestAForecastFromBeforeAnUpgradeKeepsWhatWasAnnounced(t *testing.T) {
	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock, Settings: withBuffer(t, "1%")})
	p.Publish(registered("A"), registered("B"), strings.Replace(stateBuys("A"), "400", "220", 1), stateBuys("B"), advanced("2024-04-10T12:00"))
	must(t, p.Stop())
	nextRelease(t)
	p.Config.Settings = nil
	p = processortest.Start(t, p.Config)
	viewOf(t, p, func(view *snapshot.Source) {
		for _, knownAt := range []string{"2024-03-05T12:00", "2024-03-25T12:00"} {
			expect(t, historyTo(t, view, replay.View{KnownAt: at(knownAt)}, "2024-04-30")[2:], "2024-03-18,A,ftse-uk,0.78", "2024-03-18,B,ftse-uk,0.6")
		}
		// Before anything differs, today's rules give the forecast.
		expect(t, historyTo(t, view, replay.View{KnownAt: at("2024-02-28T12:00")}, "2024-04-30")[2:], "2024-03-18,B,ftse-uk,0.6")
	})
}

// A backup and an empty folder both lack notices of the old rules, and must take them from the streams.
func TestAFolderThatIsBehindGetsTheOldRulesNoticesFromTheStreams(t *testing.T) {
	for name, cluster := range map[string]bool{"one processor": false, "a cluster": true} {
		t.Run(name, func(t *testing.T) {
			remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
			old := processortest.Start(t, processor.Config{Clock: ingest.EventsClock, Remote: remote, Cluster: cluster, Settings: withBuffer(t, "1%")})
			old.Publish(registered("A"))
			old, behind := backUp(t, old)
			old.Publish(registered("B"), "bad", strings.Replace(stateBuys("A"), "400", "220", 1), stateBuys("B"))
			old.Publish(advanced("2024-04-10T12:00"))
			var want []eventlog.OutboxEntry
			viewOf(t, old, func(view *snapshot.Source) { want = outboxOf(t, view) })
			last := old.Status().Head.Seq
			must(t, old.Stop())

			nextRelease(t)
			behind.Settings, old.Config.Settings = nil, nil
			p := processortest.Start(t, behind)
			p.Publish(advanced("2024-04-16T12:00"))
			all := []*processortest.Processor{p}
			if cluster {
				all = append(all, processortest.Start(t, old.Config), another(t, p))
			}
			for _, q := range all {
				expectSameLog(t, p, q)
				viewOf(t, q, func(view *snapshot.Source) {
					if got := slices.DeleteFunc(outboxOf(t, view), func(e eventlog.OutboxEntry) bool { return e.Record > last }); !reflect.DeepEqual(got, want) {
						t.Errorf("got  %+v\nwant %+v", got, want)
					}
					expect(t, historyTo(t, view, replay.View{}, "2024-04-16")[2:], "2024-03-18,A,ftse-uk,0.78", "2024-03-18,B,ftse-uk,0.6", "2024-04-15,A,ftse-uk,0.8")
					verifyLog(t, view)
				})
			}
		})
	}
}

func TestALoadUpgradesTheLogAndAnEarlierReleaseThenRefusesIt(t *testing.T) {
	p := underEventsClock(t)
	p.Publish(registered("A"))
	must(t, p.Stop())
	t.Run("load", func(t *testing.T) {
		nextRelease(t)
		settings, err := projections.NewSettings(nil)
		must(t, err)
		_, err = processor.Loader{Folder: p.Config.Folder, Settings: settings}.Load(t.Context(), slices.Values([]ingest.PlacedOffer{}))
		must(t, err)
	})
	if err := refusal(t, p.Config); !strings.Contains(err.Error(), "use a newer floatbook") {
		t.Error(err)
	}
}
