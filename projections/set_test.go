package projections_test

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

func eventLine(id int, kind, day, data string) string {
	return fmt.Sprintf(`{"specversion":"1.0","id":"%d","source":"t","type":%q,"subject":"X","time":"%sT12:00:00Z","data":%s}`+"\n", id, kind, day, data)
}

func registrationLine(m events.Methodology, more string) string {
	return eventLine(1, "security.registered", "2024-01-04",
		fmt.Sprintf(`{"methodologies":[%q],"calendar":"XLON","country":"GB","shares":1000,"free_float":"0.5","fiscal_year_end":3%s}`, m, more))
}

func TestADecisionReachesAnyWeightUnderEveryMethodology(t *testing.T) {
	for _, m := range projections.Methodologies() {
		for _, more := range []string{"", `,"member":false`, `,"fol":"0.3"`, `,"fol":"0.4","adjustment":"0.1"`, `,"security_type":"china_a"`} {
			for _, text := range []string{"0", "0.03", "0.1875", "0.2", "0.35", "0.4125", "1"} {
				weight := decimal.RequireFromString(text)
				if m == "ftse-geis" && more == `,"security_type":"china_a"` && weight.GreaterThan(decimal.New(25, -2)) {
					continue // above the inclusion factor
				}
				if got := weightAfterSetting(t, registrationLine(m, more), m, weight); !got.Equal(weight) {
					t.Errorf("%s%s: got %s, want %s", m, more, got, weight)
				}
			}
		}
	}
}

// weightAfterSetting sends the decision that should give a weight, and returns the weight once it has landed.
func weightAfterSetting(t *testing.T, history string, m events.Methodology, weight decimal.Decimal) decimal.Decimal {
	t.Helper()
	const later = `{"specversion":"1.0","id":"3","source":"t","type":"clock.advanced","time":"2024-01-12T12:00:00Z"}`
	book := projections.New()
	for _, r := range scenario.Accept(t, history) {
		book.Apply(r)
	}
	decision, _ := book.DecisionFor("X", m, weight)
	decision.Reason = "as published"
	data, err := json.Marshal(decision)
	if err != nil {
		t.Fatal(err)
	}
	log := scenario.Accept(t, history+eventLine(2, "decision.made", "2024-01-04", string(data))+later)
	changes, err := replay.HistoryOf(t.Context(), log, replay.Query{}, 0, 0)
	if err != nil {
		t.Fatal(err)
	}
	if len(changes.Rows) == 0 {
		return decimal.Zero
	}
	return changes.Rows[len(changes.Rows)-1].Weight
}

func TestASetDecisionThatCannotBeCarriedOutIsRejected(t *testing.T) {
	for fields, want := range map[string]events.Code{
		`"action":"set"`:                                    events.CodeMissingField,
		`"action":"set","index_shares":0`:                   events.CodeShareCount,
		`"action":"set","adjustment":"0.1"`:                 events.CodeContradiction,
		`"action":"set","member":true,"until":"2025-01-01"`: events.CodeContradiction,
		`"action":"zero","free_float":"0.1"`:                events.CodeContradiction,
	} {
		_, problems := scenario.Read(t, registrationLine("moex", "")+eventLine(2, "decision.made", "2024-01-05", `{"methodology":"moex","reason":"r",`+fields+`}`))
		if len(problems) != 1 || problems[0].Code != want {
			t.Errorf("%s: got %v, want %s", fields, problems, want)
		}
	}
}
