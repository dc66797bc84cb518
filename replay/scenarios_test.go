package replay_test

import (
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/testkit/publicdata"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

func checkScenario(t *testing.T, s scenario.Scenario) {
	t.Helper()
	history, err := replay.HistoryOf(t.Context(), s.Log(t), replay.Query{}, 0, 0)
	if err != nil {
		t.Fatal(err)
	}
	s.Check(t, scenario.Rows(history.Rows))
}

func TestScenarios(t *testing.T) {
	for _, s := range scenario.All(t) {
		t.Run(s.Name(), func(t *testing.T) { checkScenario(t, s) })
	}
}

func TestTaiwansSecurities(t *testing.T) {
	checkScenario(t, scenario.Scenario{Path: strings.TrimSuffix(publicdata.Path(t, "twse-events.jsonl"), ".jsonl")})
}
