package ingest_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/projections"
)

func TestLongRegistersComeWholeAndInOrderFromAnyPlace(t *testing.T) {
	const registers, holders = 12, 1500 // enough for several blocks
	var file strings.Builder
	for n := range registers {
		lines := make([]string, holders+n)
		for i := range lines {
			lines[i] = fmt.Sprintf(`{"holder":"%080d","category":"portfolio","shares":10}`, i)
		}
		fmt.Fprintf(&file, `{"id":"%d","source":"s","type":"register.reported","subject":"A","time":"2024-01-02T09:00:00Z","data":{"holdings":[%s]}}`+"\n",
			n, strings.Join(lines, ","))
	}
	settings, err := projections.NewSettings(nil)
	if err != nil {
		t.Fatal(err)
	}
	log, problems, err := ingest.FileReader{Settings: settings, Now: time.Date(2025, time.January, 1, 0, 0, 0, 0, time.UTC)}.Read(strings.NewReader(file.String()))
	if err != nil || len(problems) > 0 {
		t.Fatal(err, problems)
	}
	for first := range registers + 1 {
		n, records := first, log.Bare(events.Seq(1+first)) // the settings are record 1
		// A restatement goes through them twice.
		for _, err := range records {
			if err != nil {
				t.Fatal(err)
			}
		}
		for record, err := range records {
			if err != nil {
				t.Fatal(err)
			}
			if register, _ := record.Event.Data.(*events.RegisterReported); int(record.Seq) != 2+n || len(register.Holdings) != holders+n {
				t.Errorf("record %d has %d lines, want record %d with %d", record.Seq, len(register.Holdings), 2+n, holders+n)
			}
			n++
		}
		if n != registers {
			t.Errorf("from register %d, the log ended after %d of %d", first, n, registers)
		}
	}
}
