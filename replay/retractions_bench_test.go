package replay_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
)

// A mistakenFeed writes a history of mistakes. It starts on 2 January 2024, and March's review is announced on the 1st.
type mistakenFeed struct {
	day   calendar.Day
	lines []string
}

func (f *mistakenFeed) add(eventType, subject, data string, args ...any) (id int) {
	id = len(f.lines)
	if subject != "" {
		subject = fmt.Sprintf(`"subject":%q,`, subject)
	}
	f.lines = append(f.lines, fmt.Sprintf(`{"id":"%d","source":"feed","type":%q,%s"time":"%sT12:00:00Z","data":{%s}}`,
		id, eventType, subject, f.day, fmt.Sprintf(data, args...)))
	return id
}

func (f *mistakenFeed) register(security string, member bool) {
	f.add("security.registered", security, `"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":1000,"free_float":"0.5","member":%t`, member)
}

// mistake sends some limits of 0, and retracts them after they have deleted their securities.
func (f *mistakenFeed) mistake(securities ...string) {
	ids := make([]int, len(securities))
	for i, security := range securities {
		ids[i] = f.add("fol.changed", security, `"limit":"0"`)
	}
	f.day += 7
	for _, id := range ids {
		f.add("event.retracted", "", `"source":"feed","id":"%d"`, id)
	}
}

// repeat sends and retracts one limit after another.
func (f *mistakenFeed) repeat(times int) {
	for i := range times {
		f.add("event.retracted", "", `"source":"feed","id":"%d"`, f.add("fol.changed", "0", `"limit":"0.%04d"`, 4000-i))
	}
}

// chain ties each security to the next by an action, and makes a mistake about every one.
func (f *mistakenFeed) chain(length int, members bool, eventType, data string) {
	securities := []string{"0"}
	for i := 1; i < length; i++ {
		securities = append(securities, fmt.Sprint(i))
		f.register(securities[i], members)
		f.add(eventType, securities[i-1], data+`,"new":1,"old":1,"effective":"2024-02-01"`, securities[i])
	}
	f.mistake(securities...)
}

// freeze makes a mistake wait for review after review.
func (f *mistakenFeed) freeze(reviews int) {
	f.mistake("0")
	for i := range reviews {
		f.day = calendar.MustDay("2024-02-01").AddMonths(3 * i)
		f.add("decision.made", "0", `"methodology":"ftse-uk","action":"freeze","review":%q,"reason":"discretion"`, f.day.Month().QuarterEnd())
	}
}

// foldMistakes runs a history of the member "0" to six months after its last event.
func foldMistakes(tb testing.TB, write func(*mistakenFeed)) *projections.Book {
	tb.Helper()
	f := &mistakenFeed{day: calendar.MustDay("2024-01-02")}
	f.register("0", true)
	write(f)
	settings, err := projections.NewSettings(nil)
	if err != nil {
		tb.Fatal(err)
	}
	log, book := scenario.NewMemoryLog(settings, ingest.EventsClock), projections.New()
	for _, line := range f.lines {
		log.Offer(ingest.Decode([]byte(line)), f.day.UTC().Add(24*time.Hour))
	}
	for _, r := range log.Records {
		if r.Kind == events.RecordRejected {
			tb.Fatal(r.Rejection)
		}
		book.Apply(r)
	}
	book.Apply(&events.Record{Kind: events.RecordTick, Recorded: f.day.AddMonths(6).UTC()})
	return book
}

// If a rerun put retractions right itself, this would take 2^40 of them.
func TestARetractionIsPutRightAfterTenYearsOfFrozenReviews(t *testing.T) {
	got := foldMistakes(t, func(f *mistakenFeed) { f.freeze(40) }).Positions("0")[0]
	if got.Weight.String() != "0.5" {
		t.Errorf("the weight is %s, want the float of 0.5", got.Weight)
	}
}

// Twice the size should take at most four times as long.
func BenchmarkRetractions(b *testing.B) {
	for _, shape := range []struct {
		name  string
		write func(f *mistakenFeed, size int)
	}{
		{"before a review", (*mistakenFeed).repeat},
		{"while a restoration is announced", func(f *mistakenFeed, size int) {
			f.mistake("0")
			f.day = calendar.MustDay("2024-03-05")
			f.repeat(size)
		}},
		{"frozen reviews", (*mistakenFeed).freeze},
		{"chain of spin-offs", func(f *mistakenFeed, size int) { f.chain(size, false, "spinoff.distributed", `"child":%q`) }},
		{"chain of takeovers", func(f *mistakenFeed, size int) { f.chain(size, true, "takeover.completed", `"acquirer":%q`) }},
	} {
		for _, size := range []int{10, 20, 40, 80} {
			b.Run(fmt.Sprint(shape.name, "/", size), func(b *testing.B) {
				for b.Loop() {
					foldMistakes(b, func(f *mistakenFeed) { shape.write(f, size) })
				}
			})
		}
	}
}
