package ingest_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
)

// untidy is a random history with duplicates, conflicts, broken and future events, retractions of daily figures, and no order.
func untidy(seed uint64) [][]byte {
	random, lines := rand.New(rand.NewPCG(seed, 7)), scenario.Random(seed, 150)
	for n := range 1500 {
		at := time.Date(2024, time.January, 1+random.IntN(300), 0, 0, 0, 0, time.FixedZone("", 3600*random.IntN(3)))
		if random.IntN(100) == 0 {
			at = at.AddDate(500, 0, 0)
		}
		rest := fmt.Sprintf(`"type":"foreign_holding.reported","subject":"S%d","data":{"held":"0.%d"}`, n%5, random.IntN(3))
		if random.IntN(50) == 0 {
			rest = fmt.Sprintf(`"type":"event.retracted","data":{"source":"daily","id":"%d"}`, random.IntN(5000))
		}
		lines = append(lines, fmt.Appendf(nil, `{"source":"daily","id":"%d","time":%q,%s}`, random.IntN(5000), at.Format(time.RFC3339), rest))
		if random.IntN(20) == 0 {
			lines = append(lines, lines[random.IntN(len(lines))], []byte(`{"id":"broken"}`))
		}
	}
	return lines
}

func describe(t *testing.T, r *events.Record) string {
	t.Helper()
	text, err := json.Marshal([]any{r.Seq, r.Kind, r.Recorded, string(r.Raw), r.Event, r.Retracts, r.Rejection})
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// oneByOne offers the lines to a log in order of time, and counts the rejections.
func oneByOne(lines [][]byte, settings *events.Settings, now time.Time) (*scenario.MemoryLog, map[events.Code]int) {
	var offers []ingest.Offer
	for _, line := range lines {
		offers = append(offers, ingest.Decode(line))
	}
	timeOf := func(o ingest.Offer) time.Time {
		if o.Event == nil {
			return time.Time{}
		}
		return slices.MinFunc([]time.Time{o.Event.Time, now.Add(time.Hour)}, time.Time.Compare)
	}
	slices.SortStableFunc(offers, func(a, b ingest.Offer) int { return timeOf(a).Compare(timeOf(b)) })
	log, codes := scenario.NewMemoryLog(settings, ingest.EventsClock), map[events.Code]int{}
	for _, offer := range offers {
		if record, _ := log.Offer(offer, now); record != nil && record.Rejection != nil {
			codes[record.Rejection.Code]++
		}
	}
	return log, codes
}

func TestAFileGivesTheLogThatItsEventsGiveOneByOneInOrderOfTime(t *testing.T) {
	settings, err := projections.NewSettings(nil)
	if err != nil {
		t.Fatal(err)
	}
	now := time.Date(2040, time.January, 1, 0, 0, 0, 0, time.UTC)
	for seed := range uint64(5) {
		lines := untidy(seed)
		want, codes := oneByOne(lines, settings, now)
		if codes[events.CodeConflict] == 0 || codes[events.CodeFutureTime] == 0 || len(want.Records) > len(lines) {
			t.Fatalf("seed %d has no conflict, future time or duplicate, so it proves little: %v", seed, codes)
		}

		got, problems, err := scenario.ReadFile(bytes.NewReader(bytes.Join(lines, []byte("\n"))), settings, now)
		if err != nil || len(got) != len(want.Records) {
			t.Fatalf("seed %d: %d records, want %d (%v)", seed, len(got), len(want.Records), err)
		}
		for i := range got {
			if got, want := describe(t, got[i]), describe(t, want.Records[i]); got != want {
				t.Fatalf("seed %d:\n got %s\nwant %s", seed, got, want)
			}
		}
		for _, problem := range problems {
			codes[problem.Code]--
			if offer := ingest.Decode(lines[problem.Line-1]); (offer.Event == nil) != (problem.Code == events.CodeMissingField) {
				t.Errorf("seed %d: line %d is not the one with %s", seed, problem.Line, problem.Rejection)
			}
		}
		for code, unreported := range codes {
			if unreported != 0 {
				t.Errorf("seed %d: %d of %s are not reported", seed, unreported, code)
			}
		}
	}
}
