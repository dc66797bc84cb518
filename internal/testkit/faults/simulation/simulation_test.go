package simulation

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest/framing"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the simulation's first `seed`")
	seeds     = flag.Uint64("seeds", quickSeeds, "how many seeds to simulate")
)

const (
	quickSeeds = 100
	// Neighbouring seeds share a history, and so one run without faults.
	seedsPerHistory = 10
)

// TestMain trades memory for time. Almost nothing outlives a seed, so by default the collector would run several times in each.
func TestMain(m *testing.M) {
	ballast := make([]byte, 64<<20)
	m.Run()
	runtime.KeepAlive(ballast)
}

// A simulator remembers the last run without faults.
type simulator struct {
	calm     *world
	calmSeed uint64
	deaf     bool
}

func (s *simulator) run(t *testing.T, seed uint64) ([]strike, error) {
	if historySeed := seed / seedsPerHistory; s.calm == nil || s.calmSeed != historySeed {
		s.calm, s.calmSeed = newWorld(newHistory(historySeed), historySeed, nil), historySeed
		if err := s.calm.play(t.Context()); err != nil {
			s.calm = nil
			return nil, fmt.Errorf("without faults: %w", err)
		}
	}
	w := newWorld(s.calm.history, seed, &s.calm.result)
	w.deaf = s.deaf
	err := w.play(t.Context())
	return w.strikes, err
}

func TestFaultsChangeNothing(t *testing.T) {
	var s simulator
	tally, total := map[strike]int{}, map[fault]int{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			strikes, err := s.run(t, seed)
			if err != nil {
				t.Errorf("%v\nafter %q\nrun it again: go test ./internal/testkit/faults/simulation -run TestFaultsChangeNothing -seed %d -seeds 1 -count 20", err, strikes, seed)
			}
			for _, struck := range strikes {
				tally[struck]++
				total[struck.fault]++
			}
		})
	}
	for _, struck := range slices.SortedFunc(maps.Keys(tally), func(a, b strike) int { return strings.Compare(a.String(), b.String()) }) {
		t.Logf("%6d %s", tally[struck], struck)
	}
	t.Logf("%d seeds: %v", *seeds, total)
	if *seeds >= quickSeeds {
		expectEveryStep(t, tally)
	}
}

// expectEveryStep keeps the simulation from passing because it has stopped striking.
func expectEveryStep(t *testing.T, tally map[strike]int) {
	for _, at := range []site{receiving, "writing " + writeAhead, "syncing " + writeAhead, notifying, notified, acknowledging} {
		if tally[strike{powerLoss, at, false}] == 0 {
			t.Errorf("the power was never lost while %s", at)
		}
	}
	for _, want := range []strike{{ioError, "syncing " + writeAhead, false}, {ioError, notifying, false}, {ioError, "reading " + manifest, true}, {powerLoss, upgrading, true}} {
		if tally[want] == 0 {
			t.Errorf("there was no %s", want)
		}
	}
}

func TestARemovedSyncIsCaught(t *testing.T) {
	s := simulator{deaf: true}
	for seed := range uint64(quickSeeds) {
		if _, err := s.run(t, seed); errors.Is(err, errLost) {
			t.Logf("seed %d: %v", seed, err)
			return
		}
	}
	t.Error("commits were not synced, and no seed missed an acknowledged message")
}

// TestHistoriesHaveEverything keeps the simulation from passing because its histories have become too plain.
func TestHistoriesHaveEverything(t *testing.T) {
	missing := map[string]bool{"action-repeated": true, "held": true, "event.confirmed": true, "holder.classified": true, "rules-corrected": true}
	for seed := uint64(0); seed < quickSeeds && len(missing) > 0; seed++ {
		w := newWorld(newHistory(seed), seed, nil)
		if err := w.play(t.Context()); err != nil {
			t.Fatal(err)
		}
		for m, outcomes := range w.outcomes {
			lines, _ := framing.Split(m.body)
			for i, outcome := range outcomes {
				delete(missing, outcome.Alert)
				if outcome.Held {
					delete(missing, "held")
				}
				if outcome.Status == feed.Accepted {
					event, _ := events.Decode(lines[i])
					delete(missing, string(event.Type()))
				}
			}
		}
		for _, entry := range w.published[eventlog.Channel(events.Weights)] {
			if bytes.Contains(entry.Notice, []byte("rules-corrected")) {
				delete(missing, "rules-corrected")
			}
		}
	}
	if len(missing) > 0 {
		t.Errorf("no history has %q", slices.Sorted(maps.Keys(missing)))
	}
}
