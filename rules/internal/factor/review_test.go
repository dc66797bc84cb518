package factor_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
)

const (
	tokyo  = `"methodologies":["topix"],"calendar":"XTKS","country":"JP","shares":1000,"fiscal_year_end":3`
	moscow = `"methodologies":["moex"],"calendar":"XMOS","country":"RU","shares":1000`
)

// A feed sends events to a log under the wall clock.
type feed struct{ *scenario.MemoryLog }

func newFeed(t testing.TB) feed {
	t.Helper()
	settings, err := projections.NewSettings(nil)
	if err != nil {
		t.Fatal(err)
	}
	return feed{scenario.NewMemoryLog(settings, ingest.WallClock)}
}

func morning(day string) time.Time { return calendar.MustDay(day).UTC().Add(6 * time.Hour) }

func (f feed) send(day, subject, typ, data string) *events.Rejection {
	text := fmt.Appendf(nil, `{"source":"s","id":"%d","type":%q,"subject":%q,"time":"%sT06:00:00Z","data":{%s}}`, len(f.Records), typ, subject, day, data)
	record, _ := f.Offer(ingest.Decode(text), morning(day))
	return record.Rejection
}

func (f feed) mustSend(t testing.TB, day, subject, typ, data string) {
	t.Helper()
	if rejection := f.send(day, subject, typ, data); rejection != nil {
		t.Fatal(rejection)
	}
}

func (f feed) tick(day string) projections.Effect {
	return f.Append(&events.Record{Kind: events.RecordTick, Recorded: morning(day)})
}

func TestARegistrationThatTheRulesCannotUseIsRejected(t *testing.T) {
	const overLocked = `,"holdings":[{"holder":"a","category":"director","shares":600}],"lockups":[{"lockup":"l","holder":"b","shares":500}]`
	for data, want := range map[string]string{
		strings.TrimSuffix(tokyo, `,"fiscal_year_end":3`) + `,"holdings":[]`: "fiscal_year_end is missing",
		tokyo + overLocked:  "restrict 1100 shares",
		moscow + overLocked: "restrict 1100 shares",
	} {
		for _, typ := range []string{"security.registered", "ipo.listed"} {
			if rejection := newFeed(t).send("2023-01-10", "A", typ, data); rejection == nil || !strings.Contains(rejection.Message, want) {
				t.Errorf("%s %s: rejection %v, want %q", typ, data, rejection, want)
			}
		}
	}
}

func TestAReviewInAnOutageKeepsItsNotice(t *testing.T) {
	for _, c := range []struct{ listing, returned, effective string }{
		{tokyo, "2023-10-26", "2023-10-31"},  // Thursday: T+2 just fits
		{tokyo, "2023-10-31", "2023-11-06"},  // 3 November is a holiday
		{moscow, "2023-03-14", "2023-03-17"}, // Tuesday: T+2 just fits
		{moscow, "2023-03-16", "2023-03-21"},
	} {
		f := newFeed(t)
		f.mustSend(t, "2023-01-10", "A", "security.registered", c.listing+`,"free_float":0.5`)
		f.mustSend(t, "2023-02-01", "A", "float.reported", `"free_float":0.6`)
		f.Append(&events.Record{Kind: events.RecordResumed, Recorded: f.Book.Clock(), Returned: morning(c.returned)})
		var got []string
		for _, n := range f.tick(c.returned).Notices {
			if n.Type.Topic() == events.Weights {
				got = append(got, fmt.Sprint(n.Type, " ", n.Data.Weight, " ", n.Data.Announced, " ", n.Data.Effective))
			}
		}
		if want := "weight.scheduled 0.6 " + c.returned + " " + c.effective; len(got) != 1 || got[0] != want {
			t.Errorf("notices %q, want %q", got, want)
		}
	}
}

// BenchmarkReview times one review, from before its decision until it is in force, that changes 50,000 weights.
func BenchmarkReview(b *testing.B) {
	const securities, holders = 50_000, 15
	lines := make([]string, holders)
	for i := range lines {
		lines[i] = fmt.Sprintf(`{"holder":"h%d","category":"individual","shares":%d}`, i, 10+3*i)
	}
	for _, c := range []struct{ name, listing, before, after string }{
		{"topix", tokyo, "2023-10-05", "2023-11-01"},
		{"moex", moscow, "2023-03-01", "2023-03-18"},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				f := newFeed(b)
				for i := range securities {
					id := fmt.Sprint("S", i)
					f.mustSend(b, "2023-01-10", id, "security.registered", c.listing+`,"holdings":[`+strings.Join(lines, ",")+`]`)
					f.mustSend(b, "2023-01-10", id, "holding.changed", `"holder":"ceo","category":"director","shares":200`)
				}
				f.tick(c.before)
				b.StartTimer()
				if n := len(f.tick(c.after).Notices); n < 2*securities {
					b.Fatalf("%d notices, want one scheduled and one effective for each security", n)
				}
			}
		})
	}
}
