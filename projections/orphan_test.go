package projections_test

import (
	"testing"

	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
)

func TestASnapshotKeepsACalendarThatHasBeenRetracted(t *testing.T) {
	log := scenario.Accept(t, `
{"source":"s","id":"1","type":"calendar.changed","subject":"OWN","time":"2024-01-02T08:00:00Z","data":{"zone":"Europe/London","closed":["2024-01-11"]}}
{"source":"s","id":"2","type":"security.registered","subject":"A","time":"2024-01-02T09:00:00Z","data":{"methodologies":["ftse-uk"],"calendar":"OWN","country":"GB","shares":1000,"free_float":"0.5"}}
{"source":"s","id":"3","type":"event.retracted","time":"2024-01-03T09:00:00Z","data":{"source":"s","id":"1"}}
{"source":"s","id":"4","type":"fol.changed","subject":"A","time":"2024-01-10T09:00:00Z","data":{"limit":0.4}}
{"source":"s","id":"5","type":"calendar.changed","subject":"OWN","time":"2024-01-11T08:00:00Z","data":{"zone":"Europe/London"}}
{"source":"s","id":"6","type":"clock.advanced","time":"2024-01-20T09:00:00Z"}`)
	plain, restored := projections.New(), projections.New()
	for _, record := range log {
		effect := restored.Apply(record)
		if got, want := says(t, effect), says(t, plain.Apply(record)); got != want {
			t.Fatalf("record %d:\n got %s\nwant %s", record.Seq, got, want)
		}
		// Thursday is still a holiday, so T+2 from Wednesday ends on Monday.
		if record.Event != nil && record.Event.ID == "4" && effect.Notices[0].Data.Effective.String() != "2024-01-16" {
			t.Errorf("the new limit is effective on %s, want 2024-01-16", effect.Notices[0].Data.Effective)
		}
		var err error
		if restored, err = restore(snapshotOf(t, restored)); err != nil {
			t.Fatal(err)
		}
	}
}
