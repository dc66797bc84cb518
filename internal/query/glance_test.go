package query_test

import (
	"fmt"
	"iter"
	"sync"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/replay"
)

// An unfoldedLog fails a test if a query folds it.
type unfoldedLog struct {
	*snapshot.Source
	t *testing.T
}

func (l unfoldedLog) Bare(after events.Seq) iter.Seq2[*events.Record, error] {
	l.t.Error("the query made a fold of its own")
	return l.Source.Bare(after)
}

func TestTodaysWeightsComeFromTheProcessorsOwnFold(t *testing.T) {
	const securities = 30
	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock})
	server := query.NewServer(func() (replay.Source, func(), error) {
		view := p.View()
		return unfoldedLog{view, t}, func() { _ = view.Close() }, nil
	})
	t.Cleanup(server.Stop)
	register := func(n int) { p.Publish(registration(fmt.Sprint("S", n), `"free_float":"0.6"`)) }
	register(0)

	var feed sync.WaitGroup
	feed.Go(func() {
		for n := 1; n < securities; n++ {
			register(n)
		}
	})
	defer feed.Wait()
	for rows := 0; rows < securities && !t.Failed(); {
		weights, err := query.Weights.On(t.Context(), server, query.DayRequest{})
		must(t, err)
		_, err = query.Alerts.On(t.Context(), server, query.DayRequest{})
		must(t, err)
		if len(weights.Rows) < rows {
			t.Fatalf("%d rows followed %d", len(weights.Rows), rows)
		}
		rows = len(weights.Rows)
		for _, w := range weights.Rows {
			if w.Weight.String() != "0.6" {
				t.Fatalf("%s has the weight %s", w.Security, w.Weight)
			}
		}
	}
}
