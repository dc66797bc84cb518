package events_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
)

func TestDecimalTermsBecomeWholeNumbers(t *testing.T) {
	for _, c := range []struct{ kind, data, want string }{
		{"shares.split", `"new":1.05,"old":1`, `"new":21,"old":20`},
		{"shares.split", `"old":"2.5","new":1`, `"new":2,"old":5`},
		{"shares.split", `"new":1.050,"old":1.000`, `"new":21,"old":20`},
		{"shares.split", `"new":4,"old":2`, `"new":4,"old":2`},
		{"scrip.issued", `"new":0.035,"old":1`, `"new":7,"old":200`},
		{"rights.issued", `"new":0.25,"old":1,"price":1,"currency":"GBP"`, `"new":1,"old":4`},
		{"takeover.completed", `"acquirer":"B","new":0.6275,"old":1`, `"new":251,"old":400`},
		{"shares.split", `"new":"1.000","old":1`, `new is "1.000"`},
		{"shares.split", `"new":-1.5,"old":1`, `new is -1.5; write a number above 0`},
		{"shares.split", `"new":1.5,"old":0`, `must both be given`},
		{"shares.split", `"new":1.5`, `must both be given`},
		{"shares.split", `"new":0.3333333333333333,"old":1`, `too many digits`},
	} {
		e, rejection := events.Decode(fmt.Appendf(nil, `{"id":"1","source":"s","type":%q,"subject":"A","time":"2024-01-02T09:00:00Z","data":{%s}}`, c.kind, c.data))
		var got string
		if rejection != nil {
			got = rejection.Message
		} else {
			encoded, err := json.Marshal(e.Data)
			if err != nil {
				t.Fatal(err)
			}
			got = string(encoded)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s {%s} gives %s, want %s", c.kind, c.data, got, c.want)
		}
	}
}
