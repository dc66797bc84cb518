package scenario

import (
	"bytes"
	"fmt"
	"iter"
	"testing"
	"time"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// Logs yields, by name, the log of every scenario and of some random histories.
func Logs(t testing.TB, random uint64) iter.Seq2[string, replay.Records] {
	const length = 200
	t.Helper()
	settings, err := projections.NewSettings(nil)
	if err != nil {
		t.Fatal(err)
	}
	return func(yield func(string, replay.Records) bool) {
		for _, s := range All(t) {
			if !yield(s.Name(), s.Log(t)) {
				return
			}
		}
		for seed := range random {
			log := NewMemoryLog(settings, ingest.EventsClock)
			for _, line := range Random(seed, length) {
				log.Offer(ingest.Decode(bytes.Clone(line)), time.Now())
			}
			if !yield(fmt.Sprint("seed ", seed), log.Records) {
				return
			}
		}
	}
}
