package replay_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

const (
	randomHistories = 60
	randomLength    = 250
)

// A liveRun is a history taken event by event, as the processor takes it.
type liveRun struct {
	*scenario.MemoryLog
	notices []events.Notice
	// withdrawals are the sequences of notices that came with a withdrawal, and so may come with less notice.
	withdrawals map[uint64]bool
}

func runLive(t *testing.T, lines [][]byte) *liveRun {
	t.Helper()
	settings, err := projections.NewSettings(nil)
	if err != nil {
		t.Fatal(err)
	}
	run := &liveRun{MemoryLog: scenario.NewMemoryLog(settings, ingest.EventsClock), withdrawals: map[uint64]bool{}}
	for _, line := range lines {
		offer := ingest.Decode(line)
		if offer.Rejection != nil {
			t.Fatalf("%s: %s", line, offer.Rejection)
		}
		_, effect := run.Offer(offer, time.Now())
		for _, n := range effect.Notices {
			if err := replay.Seal(&n, run.Records.Record); err != nil {
				t.Fatal(err)
			}
			if n.Type.Topic() == events.Weights {
				run.notices = append(run.notices, n)
				run.withdrawals[n.Data.Sequence] = n.Time.Equal(offer.Event.Time) && mayWithdraw(offer.Event)
			}
		}
	}
	return run
}

func mayWithdraw(e *events.Event) bool {
	switch e.Data.(type) {
	case *events.EventRetracted, *events.WarningIssued, *events.DecisionMade, *events.CalendarChanged, *events.FOLChanged:
		return true
	}
	return false
}

func forRandomHistories(t *testing.T, check func(t *testing.T, lines [][]byte, run *liveRun, random *rand.Rand)) {
	t.Helper()
	for seed := range uint64(randomHistories) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			lines := scenario.Random(seed, randomLength)
			run := runLive(t, lines)
			if len(run.notices) == 0 {
				t.Fatal("the history moved no weight, so it proves nothing")
			}
			check(t, lines, run, rand.New(rand.NewPCG(seed, 1)))
		})
	}
}

func TestWeightsStayWithinZeroAndOne(t *testing.T) {
	forRandomHistories(t, func(t *testing.T, _ [][]byte, run *liveRun, _ *rand.Rand) {
		for _, n := range run.notices {
			if w := n.Data.Weight; w.IsNegative() || w.GreaterThan(decimal.NewFromInt(1)) {
				t.Errorf("%+v", n)
			}
		}
	})
}

// calendarsOf works out, apart from the fold, the calendars on which each security has been registered.
func calendarsOf(t *testing.T, log replay.Records) map[events.SecurityID][]*calendar.Calendar {
	t.Helper()
	byName := map[calendar.Name]*calendar.Calendar{}
	var err error
	for name, definition := range calendar.BuiltIn() {
		if byName[name], err = calendar.New(name, definition); err != nil {
			t.Fatal(err)
		}
	}
	accepted := slices.DeleteFunc(slices.Clone(log), func(r *events.Record) bool { return r.Event == nil })
	for _, r := range accepted {
		if changed, ok := r.Event.Data.(*events.CalendarChanged); ok {
			name := calendar.Name(r.Event.Subject)
			if byName[name], err = byName[name].Amend(changed.Definition, 0); err != nil {
				t.Fatal(err)
			}
		}
	}
	bySecurity := map[events.SecurityID][]*calendar.Calendar{}
	for _, r := range accepted {
		if listing := events.ListingOf(r.Event.Data); listing != nil {
			id := events.SecurityID(r.Event.Subject)
			bySecurity[id] = append(bySecurity[id], byName[listing.Calendar])
		}
	}
	return bySecurity
}

func TestNoChangeComesWithLessThanItsNotice(t *testing.T) {
	forRandomHistories(t, func(t *testing.T, _ [][]byte, run *liveRun, _ *rand.Rand) {
		calendars := calendarsOf(t, run.Records)
		for _, n := range run.notices {
			if len(calendars[n.Subject]) > 1 || slices.Contains(n.Data.Reasons, "opening-weight") {
				continue
			}
			// The closures of a random history all lie ahead when they are made known, so the final calendar serves.
			days := calendars[n.Subject][0]
			switch {
			case n.Type == events.WeightEffective && days.After(n.Data.Announced, 3) > n.Data.Effective:
				t.Errorf("in force too soon after it was announced: %+v", n)
			case n.Type == events.WeightEffective && days.DayAt(n.Time) != n.Data.Effective:
				t.Errorf("not sent on its day: %+v", n)
			case n.Type == events.WeightScheduled && !run.withdrawals[n.Data.Sequence] && days.DayAt(n.Time.Add(-1)) > n.Data.Announced:
				t.Errorf("sent after the day on which it claims to be announced: %+v", n)
			}
		}
	})
}

func TestAWeightOnceInForceIsNeverRewritten(t *testing.T) {
	forRandomHistories(t, func(t *testing.T, _ [][]byte, run *liveRun, random *rand.Rand) {
		then := run.Records[len(run.Records)/4+random.IntN(len(run.Records)/2)].Recorded
		// Two days back is over at every exchange.
		day := calendar.DayOf(then) - 2
		known, err := replay.HistoryOf(t.Context(), run.Records, replay.Query{View: replay.View{KnownAt: then}}, 0, 0)
		if err != nil {
			t.Fatal(err)
		}
		final, err := replay.HistoryOf(t.Context(), run.Records, replay.Query{}, 0, 0)
		if err != nil {
			t.Fatal(err)
		}
		later := func(c replay.Change) bool { return c.Effective > day }
		was, is := scenario.Rows(slices.DeleteFunc(known.Rows, later)), scenario.Rows(slices.DeleteFunc(final.Rows, later))
		if !slices.Equal(was, is) {
			t.Errorf("up to %s the history was\n%q and became\n%q", day, was, is)
		}
	})
}

func TestDuplicatesAndExtraTicksChangeNothing(t *testing.T) {
	forRandomHistories(t, func(t *testing.T, lines [][]byte, run *liveRun, random *rand.Rand) {
		var noisy [][]byte
		last := scenario.RandomStart
		for i, line := range lines {
			at := ingest.Decode(line).Event.Time
			between := last.Add(time.Duration(random.Int64N(int64(at.Sub(last)) + 1)))
			tick, err := json.Marshal(events.Event{Ref: events.Ref{Source: "clock", ID: fmt.Sprint(i)}, Time: between, Data: &events.ClockAdvanced{}})
			if err != nil {
				t.Fatal(err)
			}
			noisy, last = append(noisy, tick, line), at
			// A rejected event holds no identity, so only an accepted one can be a duplicate.
			if again := run.Records[1+random.IntN(i+1)]; again.Event != nil {
				noisy = append(noisy, again.Raw)
			}
		}
		// An id holds a digest of the whole notice.
		if !slices.EqualFunc(run.notices, runLive(t, noisy).notices, func(a, b events.Notice) bool { return a.ID == b.ID }) {
			t.Error("the notices differ")
		}
	})
}

// A subscriber keeps weights and schedules from the notices alone, and checks that each fits what it has.
type subscriber struct {
	sequence uint64
	tracks   map[string]*subscribed
}

type subscribed struct {
	sequence uint64
	weight   decimal.Decimal
	schedule map[calendar.Day]events.Change
}

func (s *subscriber) apply(t *testing.T, n events.Notice) {
	t.Helper()
	d, key := n.Data, string(n.Subject)+" "+string(n.Data.Methodology)
	if s.tracks[key] == nil {
		s.tracks[key] = &subscribed{schedule: map[calendar.Day]events.Change{}}
	}
	track := s.tracks[key]
	told, known := track.schedule[d.Effective]
	fits := d.Sequence == s.sequence+1 && d.PreviousSequence == track.sequence && len(d.Reasons) > 0
	s.sequence, track.sequence = d.Sequence, d.Sequence
	switch delete(track.schedule, d.Effective); n.Type {
	case events.WeightScheduled, events.WeightAmended:
		fits = fits && (known || d.MovedFrom != 0) == (n.Type == events.WeightAmended)
		track.schedule[d.Effective] = d
	case events.WeightCancelled:
		fits = fits && known
	default:
		asTold := told.Weight.Equal(d.Weight) && told.Previous.Equal(d.Previous)
		fits = fits && d.Previous.Equal(track.weight) && !d.Weight.Equal(track.weight) && (asTold || slices.Contains(d.Reasons, "opening-weight"))
		track.weight = d.Weight
	}
	if !fits {
		t.Errorf("the notice does not fit what came before: %+v", n)
	}
}

func TestLiveStateEqualsReplayedState(t *testing.T) {
	forRandomHistories(t, func(t *testing.T, lines [][]byte, _ *liveRun, _ *rand.Rand) {
		// At noon UTC it is the same day in London and New York.
		today := calendar.DayOf(ingest.Decode(lines[len(lines)-1]).Event.Time) + 1
		run := runLive(t, append(lines, fmt.Appendf(nil, `{"source":"clock","id":"1","type":"clock.advanced","time":"%sT12:00:00Z"}`, today)))
		s := subscriber{tracks: map[string]*subscribed{}}
		for _, n := range run.notices {
			s.apply(t, n)
		}
		// Nothing decided after today can be in force within two days, so the forecast is the schedule.
		for day := today; day <= today+2; day++ {
			replayed, err := replay.WeightsOn(t.Context(), run.Records, replay.Query{}, day)
			if err != nil {
				t.Fatal(err)
			}
			for _, row := range replayed.Rows {
				var live decimal.Decimal
				if track := s.tracks[string(row.Security)+" "+string(row.Methodology)]; track != nil {
					if change, due := track.schedule[day]; due {
						track.weight = change.Weight
					}
					live = track.weight
				}
				if !live.Equal(row.Weight) {
					t.Errorf("%s: the subscriber has %s, and the replay %+v", day, live, row)
				}
			}
		}
	})
}
