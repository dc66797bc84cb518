package processor_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor/processortest"
)

func keptBackups(t *testing.T, p *processortest.Processor) (names []string) {
	t.Helper()
	entries, _ := os.ReadDir(filepath.Join(p.Config.Folder, "backups")) // there may be none
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func TestTheFirstStartUnderTheWallClockIsNoOutage(t *testing.T) {
	p := underEventsClock(t)
	p.Publish(registered("A"), stateBuys("A"))
	clock := processortest.NewClock(at("2024-05-20T12:00"))
	p.Config.Clock, p.Config.WallClock, p.Config.Stall = ingest.WallClock, clock.At, math.MaxInt64
	p = p.Restart()
	expectNotices(t, p, opening(1, "A"), reviewScheduled, reviewEffective)
	// The settings and two events come before the tick that leaps.
	expect(t, keptBackups(t, p), "before-record-4.jsonl.gz")

	outcomes := p.Publish(event("old", "warning.issued", "A", "2024-05-01T12:00", ""), event("new", "warning.rescinded", "A", "2024-05-17T12:00", ""))
	expect(t, []bool{outcomes[0].Old, outcomes[1].Old}, true, false)
}

func TestAWrongYearLeavesABackup(t *testing.T) {
	p := underEventsClock(t)
	p.Publish(registered("A"), event("t1", "clock.advanced", "", "2024-12-01T00:00", ""))
	expect(t, keptBackups(t, p))
	p.Publish(event("t2", "clock.advanced", "", "2024-12-02T00:00", ""), event("t3", "clock.advanced", "", "2025-12-13T00:00", ""))
	expect(t, keptBackups(t, p), "before-record-5.jsonl.gz")
}
