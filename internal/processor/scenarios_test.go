package processor_test

import (
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/testkit/publicdata"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

func TestScenariosThroughNATS(t *testing.T) {
	for _, s := range scenario.All(t) {
		t.Run(s.Name(), func(t *testing.T) {
			t.Parallel()
			checkScenario(t, s)
		})
	}
}

func TestTaiwansSecuritiesThroughNATS(t *testing.T) {
	checkScenario(t, scenario.Scenario{Path: strings.TrimSuffix(publicdata.Path(t, "twse-events.jsonl"), ".jsonl")})
}

// checkScenario wants the expected rows from the notices, and again from the log once the processor has gone.
func checkScenario(t *testing.T, s scenario.Scenario) {
	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock, Settings: s.Settings(t)})
	p.PublishFile(s.Events())

	var inForce []replay.Change
	previous := map[string]uint64{}
	for i, n := range p.Notices(events.Weights) {
		subject := string(n.Data.Methodology) + " " + string(n.Subject)
		if n.Data.Sequence != uint64(i+1) || n.Data.PreviousSequence != previous[subject] {
			t.Fatalf("notice %d has sequence %d after %d, want it after %d", i+1, n.Data.Sequence, n.Data.PreviousSequence, previous[subject])
		}
		previous[subject] = n.Data.Sequence
		if n.Type == events.WeightEffective {
			inForce = append(inForce, replay.Change{Effective: n.Data.Effective, Security: n.Subject, Methodology: n.Data.Methodology, Weight: n.Data.Weight})
		}
	}
	s.Check(t, scenario.Rows(inForce))

	must(t, p.Stop())
	log, err := eventlog.Open(p.Config.Folder, eventlog.Options{ReadOnly: true})
	must(t, err)
	view := log.NewReader()
	history, err := replay.HistoryOf(t.Context(), view, replay.Query{}, 0, 0)
	must(t, err)
	s.Check(t, scenario.Rows(history.Rows))
	must(t, view.CheckChain())
	must(t, view.Close())
	must(t, log.Close())
}
