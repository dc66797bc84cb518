package facts

import (
	"fmt"
	"testing"

	"github.com/floatbook/floatbook/events"
)

func TestAnActionIsKnownHoweverAFeedSpellsIt(t *testing.T) {
	for _, c := range []struct {
		kind, first, second string
		same                bool
	}{
		{"rights.issued", `"new":1,"old":4,"price":"0.5","currency":"GBP"`, `"new":25,"old":100,"price":50,"currency":"GBX"`, true},
		{"rights.issued", `"new":1,"old":4,"price":1,"currency":"GBP"`, `"new":1,"old":5,"price":1,"currency":"GBP"`, false},
		{"dividend.declared", `"amount":"1.50","currency":"USD"`, `"amount":1.5,"currency":"USD","withholding":0.3`, true},
		{"dividend.declared", `"amount":1,"currency":"GBP"`, `"amount":1,"currency":"GBX"`, false},
		{"capital.repaid", `"amount":1,"currency":"ZAR"`, `"amount":100,"currency":"ZAC"`, true},
		{"spinoff.distributed", `"child":"C","new":1,"old":2`, `"child":"C","new":5,"old":10,"price":3,"currency":"USD"`, true},
		{"spinoff.distributed", `"child":"C","new":1,"old":2`, `"child":"D","new":1,"old":2`, false},
		{"shares.converted", `"into":"B","new":2,"old":1`, `"into":"B","new":4,"old":2`, true},
		{"takeover.completed", `"acquirer":"B","new":2,"old":1`, `"acquirer":"B","new":200,"old":100,"cash":1,"currency":"USD"`, true},
		{"takeover.completed", ``, `"cash":1,"currency":"USD"`, true},
	} {
		var s Security
		for i, data := range []string{c.first, c.second} {
			e, rejection := events.Decode(fmt.Appendf(nil, `{"id":"1","source":"s","type":%q,"subject":"A","time":"2024-01-02T09:00:00Z","data":{%s}}`, c.kind, data))
			if rejection != nil {
				t.Fatal(rejection)
			}
			s.File(Fact{Stamp: Stamp{Seq: events.Seq(i + 1)}, Data: e.Data}, 0, 0, Tolerance{})
		}
		aside, _ := s.SetAside(2)
		if got := aside.Why == Repeats; got != c.same {
			t.Errorf("%s {%s} and {%s}: a repeat is %t, want %t", c.kind, c.first, c.second, got, c.same)
		}
	}
}
