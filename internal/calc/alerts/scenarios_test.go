package alerts_test

import (
	"slices"
	"testing"

	"github.com/floatbook/floatbook/internal/calc/alerts"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

// faulty lists the scenarios whose data is faulty, on purpose or to keep the working simple, with the codes that they must raise.
var faulty = map[string][]alerts.Code{
	"actions-retracted-programme": {alerts.ActionRepeated},    // one buy-back is reported twice
	"actions-splits":              {alerts.ActionRepeated},    // one feed's split is another's scrip issue
	"ftse-holders":                {alerts.CountJump},         // a new register doubles the shares
	"geis-liquidity":              {alerts.CloseIgnoresSplit}, // the price is 10 before and after a split
	"moex-criteria":               {alerts.CloseJump},         // a close trebles overnight
}

func TestCleanScenariosRaiseNoAlert(t *testing.T) {
	for _, s := range scenario.All(t) {
		answer, err := replay.AlertsOn(t.Context(), s.Log(t), replay.Query{}, 0)
		if err != nil {
			t.Fatalf("%s: %v", s.Name(), err)
		}
		var codes []alerts.Code
		for _, a := range answer.Rows {
			codes = append(codes, a.Code)
		}
		slices.Sort(codes)
		if want := faulty[s.Name()]; !slices.Equal(slices.Compact(codes), want) {
			t.Errorf("%s raises %q, want %v", s.Name(), answer.Rows, want)
		}
	}
}
