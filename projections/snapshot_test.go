package projections_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
)

func snapshotOf(t *testing.T, book *projections.Book) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := book.WriteSnapshot(&file); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func restore(snapshot []byte) (*projections.Book, error) {
	book := projections.New()
	return book, book.ReadSnapshot(io.NewSectionReader(bytes.NewReader(snapshot), 0, int64(len(snapshot))))
}

func says(t *testing.T, effect projections.Effect, positions ...projections.Position) string {
	t.Helper()
	var causes []events.Seq
	for _, n := range effect.Notices {
		for _, cause := range n.Data.Causes {
			causes = append(causes, cause.Seq)
		}
	}
	text, err := json.Marshal([]any{effect, causes, positions})
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func positionsOf(book *projections.Book) (positions []projections.Position) {
	for exchange := range book.Exchanges() {
		for id := range book.Securities(exchange.Name()) {
			positions = append(positions, book.Positions(id)...)
		}
	}
	return positions
}

// It fails for any state that a rule keeps where a snapshot does not look, and for any move that is not listed.
func TestABookThatIsRestoredAfterEveryRecordSaysTheSame(t *testing.T) {
	for name, log := range scenario.Logs(t, 6) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			saysTheSameWhenRestored(t, log)
		})
	}
}

func saysTheSameWhenRestored(t *testing.T, log []*events.Record) {
	t.Helper()
	plain, restored := projections.New(), projections.New()
	for _, record := range log {
		if got, want := says(t, restored.Apply(record), positionsOf(restored)...), says(t, plain.Apply(record), positionsOf(plain)...); got != want {
			t.Fatalf("record %d:\n got %s\nwant %s", record.Seq, got, want)
		}
		var err error
		if restored, err = restore(snapshotOf(t, restored)); err != nil {
			t.Fatal(err)
		}
	}
}

// A snapshot has no checkpoint, so the restored book compares the whole of a long schedule each time.
func TestALongScheduleGivesTheSameNoticesFromItsCheckpoint(t *testing.T) {
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			saysTheSameWhenRestored(t, scenario.Accept(t, limitsDatedAhead(rand.New(rand.NewPCG(seed, 0)))))
		})
	}
}

// limitsDatedAhead is a history of mostly ever lower and later limits, among other facts and across reviews of a ranked region.
func limitsDatedAhead(random *rand.Rand) string {
	var text strings.Builder
	today, ids := calendar.MustDay("2024-05-01"), 0
	event := func(kind, subject, format string, args ...any) {
		ids++
		fmt.Fprintf(&text, `{"source":"s","id":"%d","time":"%sT15:00:00Z","type":%q,"subject":%q,"data":{%s}}`+"\n", ids, today, kind, subject, fmt.Sprintf(format, args...))
	}
	event("region.completed", "north-america", "")
	event("security.registered", "A", `"methodologies":["ftse-geis","ftse-uk"],"calendar":"XNYS","country":"US","shares":1000000000,"free_float":"0.9","segment":"mid"`)
	event("price.closed", "A", `"price":10,"currency":"USD"`)
	dated, limit := today+100, 800
	for range 90 {
		switch random.IntN(24) {
		case 0:
			event("event.retracted", "", `"source":"s","id":"%d"`, ids)
			event("float.reported", "A", `"free_float":"0.%d"`, 60+random.IntN(39))
		case 1:
			event("fol.changed", "A", `"limit":"0.%03d","effective":%q`, random.IntN(999), today+calendar.Day(random.IntN(200)))
		case 2:
			event("foreign_holding.reported", "A", `"held":"0.%d"`, 50+random.IntN(40))
		case 3, 4, 5:
			today += calendar.Day(random.IntN(25))
		default:
			dated, limit = max(dated, today)+calendar.Day(random.IntN(5)), max(limit+2-random.IntN(28), 0)
			event("fol.changed", "A", `"limit":"0.%03d","effective":%q`, limit, dated)
		}
	}
	today = dated + 10
	event("clock.advanced", "", "")
	return text.String()
}

func TestADamagedSnapshotLeavesTheBookEmpty(t *testing.T) {
	book := projections.New()
	for _, record := range scenario.Named("ftse-float").Log(t) {
		book.Apply(record)
	}
	whole := snapshotOf(t, book)
	for at := 0; at < len(whole); at += len(whole) / 40 {
		flipped := bytes.Clone(whole)
		flipped[at] ^= 4
		for fault, damaged := range map[string][]byte{"flipped": flipped, "cut": whole[:at], "zeroed": append(whole[:at:at], make([]byte, len(whole)-at)...)} {
			if book, err := restore(damaged); err == nil || !book.Clock().IsZero() {
				t.Errorf("%s at byte %d: error %v, clock %s", fault, at, err, book.Clock())
			}
		}
	}
}

// An explained security is told of every daily figure, so this fails for a track that acts on one without listening for it.
func TestExplainingChangesNothing(t *testing.T) {
	for name, log := range scenario.Logs(t, 12) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			plain, explained := projections.New(), projections.New()
			for _, record := range log {
				if record.Event != nil {
					explained.Explain(events.SecurityID(record.Event.Subject))
				}
				if got, want := says(t, plain.Apply(record)), says(t, explained.Apply(record)); got != want {
					t.Fatalf("record %d:\n got %s\nwant %s", record.Seq, got, want)
				}
			}
		})
	}
}
