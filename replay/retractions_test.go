package replay_test

import (
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

var retractionSeeds = flag.Uint64("retraction-seeds", 12, "how many random markets test retractions")

// A mistakenMarket is a random history of which some events are later retracted.
type mistakenMarket struct {
	events []*events.Event
	// corrected is the instant of the last retraction.
	corrected time.Time
}

// newMistakenMarket retracts a quarter of the securities' events of the first year, each up to five months later.
// It retracts no registration, because the restated history would then lack the security.
func newMistakenMarket(seed uint64) mistakenMarket {
	const length, longestDelay = 150, 150 * 24 * time.Hour
	var m mistakenMarket
	random := rand.New(rand.NewPCG(seed, 2))
	for _, line := range scenario.Random(seed, length) {
		e := ingest.Decode(line).Event
		if _, retracts := e.Data.(*events.EventRetracted); retracts {
			continue
		}
		m.events = append(m.events, e)
		if e.Type().Scope() != events.OfSecurity || events.ListingOf(e.Data) != nil || e.Time.After(scenario.RandomStart.AddDate(1, 0, 0)) || random.IntN(4) > 0 {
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

func (m mistakenMarket) lines(t *testing.T) [][]byte {
	t.Helper()
	lines := make([][]byte, len(m.events))
	for i, e := range m.events {
		var err error
		if lines[i], err = json.Marshal(e); err != nil {
			t.Fatal(err)
		}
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

// secondReviews returns, for each methodology, the effective day of a security's second review after the last retraction.
// The count starts again after a review that was stopped.
func (m mistakenMarket) secondReviews(t *testing.T, log replay.Records, id events.SecurityID) map[events.Methodology]calendar.Day {
	t.Helper()
	corrected := calendar.DayOf(m.corrected)
	q := replay.Query{View: replay.View{KnownAt: m.corrected}, Securities: []events.SecurityID{id}}
	upcoming, err := replay.UpcomingTo(t.Context(), log, q, corrected.AddMonths(26))
	if err != nil {
		return nil // it was registered only later
	}
	counts, days := map[events.Methodology]int{}, map[events.Methodology]calendar.Day{}
	for _, r := range upcoming.Reviews {
		if m.mayStop(id, r) {
			counts[r.Methodology] = 0
		} else if r.Announced > corrected && days[r.Methodology] == 0 {
			if counts[r.Methodology]++; counts[r.Methodology] == 2 {
				days[r.Methodology] = r.Effective
			}
		}
	}
	return days
}

func standingsOn(t *testing.T, log replay.Records, view replay.View, day calendar.Day) (rows []replay.Weight) {
	t.Helper()
	weights, err := replay.WeightsOn(t.Context(), log, replay.Query{View: view}, day)
	if err != nil {
		t.Fatal(err)
	}
	return weights.Rows
}

func describeStanding(w replay.Weight) string {
	return fmt.Sprintf("%s at %s, float %v, FOL %v, adjustment %v", w.Status, w.Weight, w.FreeFloat, w.FOL, w.Adjustment)
}

func TestFromTheSecondReviewAfterARetractionTheStandingIsTheRestatedOne(t *testing.T) {
	for seed := range *retractionSeeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			m := newMistakenMarket(seed)
			log := runLive(t, m.lines(t)).Records
			second := map[events.SecurityID]map[events.Methodology]calendar.Day{}
			compared := 0
			for _, months := range []int{7, 10, 15, 27} {
				day := calendar.DayOf(cmp.Or(m.corrected, scenario.RandomStart)).AddMonths(months)
				restated := standingsOn(t, log, replay.View{Restated: true}, day)
				for i, w := range standingsOn(t, log, replay.View{}, day) {
					if _, asked := second[w.Security]; !asked {
						second[w.Security] = m.secondReviews(t, log, w.Security)
					}
					if from := second[w.Security][w.Methodology]; from == 0 || day < from {
						continue
					}
					compared++
					if got, want := describeStanding(w), describeStanding(restated[i]); got != want {
						t.Errorf("%s under %s on %s is %s; restated, it is %s", w.Security, w.Methodology, day, got, want)
					}
				}
			}
			if compared == 0 {
				t.Error("no standing was compared, so the history proves nothing")
			}
		})
	}
}
