package replay_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

func TestAFolderGivesTheHistoryOfItsRecords(t *testing.T) {
	records, path := scenario.Named("ftse-limits").Log(t), t.TempDir()
	if folder, err := replay.OpenFolder(path); err == nil || folder != nil {
		t.Fatalf("a folder with no log gave %v and %v", folder, err)
	}
	stored := answer(eventlog.Open(path, eventlog.Options{}))(t)
	if err := errors.Join(stored.Append(eventlog.Commit{Records: records}, eventlog.Derived{}), stored.Close()); err != nil {
		t.Fatal(err)
	}
	folder, err := replay.OpenFolder(path)
	if err != nil {
		t.Fatal(err)
	}
	got := answer(replay.HistoryOf(t.Context(), folder, replay.Query{}, 0, 0))(t)
	want := answer(replay.HistoryOf(t.Context(), records, replay.Query{}, 0, 0))(t)
	if err := folder.Close(); err != nil || len(got.Rows) == 0 || len(got.Rows) != len(want.Rows) {
		t.Errorf("got %d changes and %v, want %d", len(got.Rows), err, len(want.Rows))
	}
}

func TestARetractionBuiltByHandIsNeverLost(t *testing.T) {
	retraction := events.Event{Ref: events.Ref{Source: "s", ID: "2"}, Time: time.Date(2024, time.January, 2, 0, 0, 0, 0, time.UTC), Data: &events.EventRetracted{Source: "s", ID: "1"}}
	records := replay.Records{{Seq: 1, Kind: events.RecordAccepted, Recorded: retraction.Time, Event: &retraction}}
	if _, err := replay.WeightsOn(t.Context(), records, replay.Query{}, 0); err == nil || !strings.Contains(err.Error(), "replay.FromEvents") {
		t.Errorf("a record with no Retracts gave %v", err)
	}
	for want, event := range map[string]events.Event{"index 0 is rejected": retraction, "index 0 has no Data": {}} {
		if _, err := replay.FromEvents([]events.Event{event}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
