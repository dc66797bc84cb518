package levels_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

// Levels play each security's tape day by day, and constituents jump to their day. Both must find the same value.
func TestLevelsAndConstituentsAgreeOverDisorderlyHistories(t *testing.T) {
	compared := 0
	for seed := range uint64(20) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			log, _ := scenario.Read(t, string(bytes.Join(scenario.Random(seed, 250), []byte("\n"))))
			rows := levelsOf(t, log, replay.Query{}, replay.IndexPart{}).Rows
			for i := 0; i < len(rows); i += 1 + len(rows)/4 {
				compared++
				checkConstituents(t, log, rows[i])
			}
		})
	}
	if compared < 40 {
		t.Errorf("only %d days were compared", compared)
	}
}

func checkConstituents(t *testing.T, log replay.Records, l replay.IndexLevel) {
	t.Helper()
	members, err := replay.ConstituentsOn(t.Context(), log, replay.Query{Methodologies: []events.Methodology{l.Methodology}}, replay.IndexPart{}, l.Day)
	if err != nil {
		t.Fatal(err)
	}
	var value, weight decimal.Decimal
	for _, c := range members.Rows {
		if c.MarketCap != nil {
			value, weight = value.Add(*c.MarketCap), weight.Add(*c.IndexWeight)
		}
	}
	// Each figure is rounded by itself.
	near := func(a, b decimal.Decimal, places int32) bool { return a.Sub(b).Abs().LessThan(decimal.New(4, -places)) }
	if len(members.Rows) != l.Constituents || !near(value, l.MarketCap, 2) || !near(weight, decimal.NewFromInt(1), 12) {
		t.Errorf("%d constituents are worth %s and weigh %s, but the level is %+v", len(members.Rows), value, weight, l)
	}
}
