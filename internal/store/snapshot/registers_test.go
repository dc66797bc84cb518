package snapshot_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

// longRegisters is a log of weekly registers that together fill several blocks of the record index.
func longRegisters(t *testing.T) replay.Records {
	t.Helper()
	var text strings.Builder
	day := calendar.DayOf(time.Date(2024, time.January, 2, 0, 0, 0, 0, time.UTC))
	add := func(id string, t events.Type, subject, data string) {
		fmt.Fprintf(&text, `{"id":%q,"source":"s","type":%q,"subject":%q,"time":"%sT09:00:00Z","data":{%s}}`+"\n", id, t, subject, day, data)
	}
	add("A", "security.registered", "A", `"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":1000000,"holdings":[]`)
	add("state", "holder.classified", "Treasury of the Realm", `"category":"government"`)
	for week := range 24 {
		day += 7
		lines := []string{fmt.Sprintf(`{"holder":"Treasury of the Realm","category":"portfolio","shares":%d}`, 10_000*(week+1))}
		for i := range 600 {
			lines = append(lines, fmt.Sprintf(`{"holder":"%080d","category":"portfolio","shares":10}`, i))
		}
		add(fmt.Sprint(week), "register.reported", "A", `"holdings":[`+strings.Join(lines, ",")+`]`)
	}
	return scenario.Accept(t, text.String())
}

func TestLongRegistersAreReadOnlyInTheirTurn(t *testing.T) {
	folder, log := t.TempDir(), longRegisters(t)
	serve(t, folder, log, true, nil)
	read(t, folder, func(view *snapshot.Source) {
		outline, whole, _, ok := view.Outline([]events.SecurityID{"A"})
		if !ok || len(outline) != len(log) {
			t.Fatalf("the outline has %d records, want all %d", len(outline), len(log))
		}
		for _, outlined := range outline[1:] {
			if register, ok := outlined.Event.Data.(*events.RegisterReported); ok && len(register.Holdings) > 0 {
				t.Errorf("the outline holds the lines of record %d", outlined.Seq)
			}
			record, err := whole(outlined)
			must(t, err)
			if said(record.Event.Data, nil) != said(log[record.Seq-1].Event.Data, nil) {
				t.Errorf("record %d is not as it was sent", record.Seq)
			}
		}
		q := replay.Query{Securities: []events.SecurityID{"A"}}
		if said(replay.Explain(t.Context(), view, q, 0)) != said(replay.Explain(t.Context(), log, q, 0)) {
			t.Error("the explanation differs from that of the plain log")
		}
		usable(t, view, log)
	})
}

func TestLongRegistersAreReadInOrderFromAnyPlace(t *testing.T) {
	log := longRegisters(t)
	serve(t, t.TempDir(), log, true, func(view *snapshot.Source) {
		usable := func() bool { _, _, ok := view.Related(nil); return ok }
		if !usable() {
			t.Fatal("the index cannot be used")
		}
		for after := 1; after <= len(log); after++ {
			next := after
			for record, err := range view.Bare(events.Seq(after)) {
				must(t, err)
				if want := log[next]; record.Seq != want.Seq || !reflect.DeepEqual(record.Event.Data, want.Event.Data) {
					t.Fatalf("after record %d, record %d is not record %d as it was sent", after, record.Seq, want.Seq)
				}
				next++
			}
			if next != len(log) {
				t.Errorf("after record %d, the last was %d, not %d", after, next, len(log))
			}
		}
		if !usable() {
			t.Error("the index was discarded")
		}
	})
}
