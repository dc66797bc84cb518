package snapshot_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

func TestASecurityIsReadWithItsOwnHoldersClassificationsAlone(t *testing.T) {
	var text strings.Builder
	add := func(id string, t events.Type, subject, data string) {
		fmt.Fprintf(&text, `{"id":%q,"source":"s","type":%q,"subject":%q,"time":"2024-01-02T09:00:00Z","data":{%s}}`+"\n", id, t, subject, data)
	}
	for _, id := range []string{"A", "B"} {
		add(id, "security.registered", id, `"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":1000,"holdings":[`+
			`{"holder":"Custodian","category":"individual","shares":200},{"holder":"Fund `+id+`","category":"individual","shares":200}]`)
	}
	add("shared", "holder.classified", "CUSTODIAN", `"category":"nominee","aliases":["Fund B"]`)
	add("wrong", "holder.classified", "Another", `"category":"government","aliases":["fund a"]`)
	add("retraction", "event.retracted", "", `"source":"s","id":"wrong"`)
	add("only A", "holder.classified", "Fund A", `"category":"portfolio","security":"A"`)
	add("only B", "holder.classified", "Custodian", `"category":"director","security":"B"`)
	add("fund B", "holder.classified", "Fund B", `"category":"portfolio"`)
	for i := range 100 {
		add(fmt.Sprint(i), "holder.classified", fmt.Sprint("Holder ", i), `"category":"portfolio"`)
	}
	log := scenario.Accept(t, text.String())
	serve(t, t.TempDir(), log, true, func(view *snapshot.Source) {
		related, _, ok := view.Related([]events.SecurityID{"A"})
		var got []string
		for _, r := range related {
			if r.Event != nil {
				got = append(got, log[r.Seq-1].Event.ID)
			}
		}
		if want := []string{"A", "shared", "wrong", "retraction", "only A"}; !ok || !slices.Equal(got, want) {
			t.Errorf("got the events %q, want %q", got, want)
		}
	})
}

func TestClassifiedHoldersGiveTheSameAnswersThroughTheRecordIndex(t *testing.T) {
	log := scenario.Named("holders-classified").Log(t)
	serve(t, t.TempDir(), log, true, func(view *snapshot.Source) {
		for _, r := range log {
			if r.Event == nil || events.ListingOf(r.Event.Data) == nil {
				continue
			}
			q := replay.Query{Securities: []events.SecurityID{events.SecurityID(r.Event.Subject)}}
			if got, want := said(replay.HistoryOf(t.Context(), view, q, 0, 0)), said(replay.HistoryOf(t.Context(), log, q, 0, 0)); got != want {
				t.Errorf("%s:\n got %s\nwant %s", r.Event.Subject, got, want)
			}
		}
	})
}
