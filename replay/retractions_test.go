package replay_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

var retractionSeeds = flag.Uint64("retraction-seeds", 25, "how many random markets test retractions")

// The standings are compared between these months after the last retraction. TOPIX may review a security only once a year.
const firstMonth, lastMonth = 3, 26

// A mistakenMarket is a random history of which some events are later retracted.
type mistakenMarket struct {
	events []*events.Event
	// restated is the same history without those events.
	restated []*events.Event
	// corrected is the instant of the last retraction.
	corrected time.Time
}

// newMistakenMarket retracts a quarter of the securities' events of the first year, each up to five months later.
// It retracts no registration, because the restated history would then lack the security.
func newMistakenMarket(seed uint64) mistakenMarket {
	const length, longestDelay = 150, 150 * 24 * time.Hour
	m := mistakenMarket{corrected: scenario.RandomStart}
	random := rand.New(rand.NewPCG(seed, 2))
	for _, line := range scenario.Random(seed, length) {
		e := ingest.Decode(line).Event
		if _, retracts := e.Data.(*events.EventRetracted); retracts {
			continue
		}
		m.events = append(m.events, e)
		if e.Type().Scope() != events.OfSecurity || events.ListingOf(e.Data) != nil || e.Time.After(scenario.RandomStart.AddDate(1, 0, 0)) || random.IntN(4) > 0 {
			m.restated = append(m.restated, e)
			continue
		}
		at := e.Time.Add(time.Duration(random.Int64N(int64(longestDelay)))).Truncate(time.Second)
		m.events = append(m.events, &events.Event{
			Ref: events.Ref{Source: "corrections", ID: e.ID}, Time: at, Data: &events.EventRetracted{Source: e.Source, ID: e.ID},
		})
		if at.After(m.corrected) {
			m.corrected = at
		}
	}
	slices.SortStableFunc(m.events, func(a, b *events.Event) int { return a.Time.Compare(b.Time) })
	return m
}

// linesOf encodes a history. With -artifacts, it is kept as a file.
func linesOf(t *testing.T, name string, history []*events.Event) [][]byte {
	t.Helper()
	lines := make([][]byte, len(history))
	for i, e := range history {
		var err error
		if lines[i], err = json.Marshal(e); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.WriteFile(filepath.Join(t.ArtifactDir(), name), bytes.Join(lines, []byte("\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	return lines
}

// mayStop reports whether a freeze or a late warning can have stopped a review's change of a security.
func (m mistakenMarket) mayStop(id events.SecurityID, r replay.ComingReview) bool {
	return slices.ContainsFunc(m.events, func(e *events.Event) bool {
		if e.Subject != string(id) {
			return false
		}
		d, decided := e.Data.(*events.DecisionMade)
		_, warned := e.Data.(*events.WarningIssued)
		within := func(day calendar.Day) bool { return day >= r.CutOff && day <= r.Effective+1 }
		return (decided && d.Review == r.Month) || (warned && (within(calendar.DayOf(e.Time)) || within(e.Effective)))
	})
}

// secondReview returns the effective day of a security's second review after the last retraction.
// The count starts again after a review that was stopped.
func (m mistakenMarket) secondReview(t *testing.T, log replay.Records, p projections.Position) calendar.Day {
	t.Helper()
	corrected := calendar.DayOf(m.corrected)
	q := replay.Query{View: replay.View{KnownAt: m.corrected}, Securities: []events.SecurityID{p.Security}, Methodologies: []events.Methodology{p.Methodology}}
	upcoming, err := replay.UpcomingTo(t.Context(), log, q, corrected.AddMonths(lastMonth))
	if err != nil {
		t.Fatal(err)
	}
	count := 0
	for _, r := range upcoming.Reviews {
		if m.mayStop(p.Security, r) {
			count = 0
		} else if r.Announced > corrected {
			count++
		}
		if count == 2 {
			return r.Effective
		}
	}
	return calendar.Forever
}

// standings folds some events, and reads every position once a month after the last retraction.
func (m mistakenMarket) standings(t *testing.T, lines [][]byte) (replay.Records, []datedPosition) {
	t.Helper()
	log, book := runLive(t, lines).Records, projections.New()
	var positions []datedPosition
	book.OnDayEnd(func(exchange *calendar.Calendar, day calendar.Day) {
		if day != day.Month().Last() || day < calendar.DayOf(m.corrected).AddMonths(firstMonth) {
			return
		}
		for id := range book.Securities(exchange.Name()) {
			for _, p := range book.Positions(id) {
				positions = append(positions, datedPosition{p, day})
			}
		}
	})
	for _, r := range log {
		book.Apply(r)
	}
	book.Apply(&events.Record{Kind: events.RecordTick, Recorded: m.corrected.AddDate(0, lastMonth, 0)})
	return log, positions
}

type datedPosition struct {
	projections.Position
	day calendar.Day
}

func (p datedPosition) String() string {
	return fmt.Sprintf("%s under %s on %s: %s at %s, float %v, FOL %v, adjustment %v, %s index shares",
		p.Security, p.Methodology, p.day, p.Status, p.Weight, p.FreeFloat, p.FOL, p.Adjustment, p.IndexShares)
}

func TestFromTheSecondReviewAfterARetractionTheStandingIsTheRestatedOne(t *testing.T) {
	for seed := range *retractionSeeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			m := newMistakenMarket(seed)
			log, published := m.standings(t, linesOf(t, "feed.jsonl", m.events))
			_, restated := m.standings(t, linesOf(t, "restated.jsonl", m.restated))
			if len(published) == 0 || len(published) != len(restated) {
				t.Fatalf("%d positions, and %d restated", len(published), len(restated))
			}
			second := map[[2]string]calendar.Day{}
			for i, p := range published {
				if p.String() == restated[i].String() {
					continue
				}
				key := [2]string{string(p.Security), string(p.Methodology)}
				if second[key] == 0 {
					second[key] = m.secondReview(t, log, p.Position)
				}
				if p.day >= second[key] {
					t.Fatalf("\n     got %s\nrestated %s", p, restated[i])
				}
			}
		})
	}
}
