//go:build unix

package console

import (
	"fmt"
	"net/http"
	"slices"
	"syscall"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor/processortest"
)

// BenchmarkLargeMarket times pages over 50,000 securities. Only "desk", "replay" and "security" miss the kept answers.
// It also gives the processor time, which other work on the machine disturbs less.
func BenchmarkLargeMarket(b *testing.B) {
	const size = 50_000
	s := newSite(b)
	for some := range slices.Chunk(market(size), 5000) {
		s.accept(some...)
	}
	for _, topic := range []events.Topic{events.Weights, events.IndexShares} {
		processortest.Eventually(b, "the notices", func() bool {
			last, _, err := s.Client.Recent(b.Context(), topic, 0, 1)
			return err == nil && len(last) == 1 && last[0].Data.Sequence == size
		})
	}
	for _, c := range []struct{ name, path string }{
		{"page", "/?page=%d"},
		{"search", "/?q=company+%d"},
		{"sort", "/?sort=-weight&page=%d"},
		{"download", "/?format=csv&page=%d"},
		{"desk", "/desk?known_at=2024-02-01T00:00:00.%06dZ"},
		{"security", "/security?id=S%05d"},
		{"replay", "/?known_at=2024-02-01T00:00:00.%06dZ"},
	} {
		b.Run(c.name, func(b *testing.B) {
			s.fetch("/weights", http.StatusOK)
			before := processorNanoseconds(b)
			for i := 0; b.Loop(); i++ {
				s.fetch(fmt.Sprintf(c.path, i), http.StatusOK)
			}
			b.ReportMetric(float64(processorNanoseconds(b)-before)/1e6/float64(b.N), "cpu-ms/op")
		})
	}
}

func processorNanoseconds(b *testing.B) int64 {
	var used syscall.Rusage
	must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &used))
	return used.Utime.Nano() + used.Stime.Nano()
}
