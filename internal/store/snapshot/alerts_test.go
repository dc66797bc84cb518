package snapshot_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

// Each file's last event comes after a restart, so what it is compared with must have survived in the snapshot.
func TestAlertsAreTheSameFromASnapshot(t *testing.T) {
	paths, err := filepath.Glob(scenario.Testdata("alerts", "*.jsonl"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no files found: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			must(t, err)
			log, folder := scenario.Accept(t, string(text)), t.TempDir()
			serve(t, folder, log[:len(log)-1], true, nil)
			serve(t, folder, log[len(log)-1:], true, nil)
			read(t, folder, func(view *snapshot.Source) {
				usable(t, view, log)
				for _, q := range []replay.Query{{}, {Securities: []events.SecurityID{"ACME"}}} {
					if got, want := said(replay.AlertsOn(t.Context(), view, q, 0)), said(replay.AlertsOn(t.Context(), log, q, 0)); got != want {
						t.Errorf("%+v:\n got %s\nwant %s", q, got, want)
					}
				}
			})
		})
	}
}
