package query_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/internal/transport/feed"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A heldLog stops each pass over it, until the test lets it go on.
type heldLog struct {
	replay.Source
	reading, proceed chan struct{}
}

func (l heldLog) Records(after events.Seq) iter.Seq2[*events.Record, error] {
	l.reading <- struct{}{}
	<-l.proceed
	return l.Source.Records(after)
}

// A diff reads the log several times. Before each, the feed gets another security in.
func TestAQuerySeesOnePointOfTheLogAndDoesNotStallTheFeed(t *testing.T) {
	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock})
	p.Publish(registration("FIRST", `"holdings":[]`))
	reading, proceed := make(chan struct{}), make(chan struct{})
	server, err := query.Start(p.Conn().Conn, func() (replay.Source, func(), error) {
		view, release, err := viewsOf(p)()
		return heldLog{view, reading, proceed}, release, err
	})
	must(t, err)
	t.Cleanup(server.Stop)

	var answer *replay.Differences
	answered := make(chan error)
	go func() {
		var err error
		answer, err = query.Diff.Over(t.Context(), p.Client.Conn, query.DiffRequest{Other: query.ReadOptions{Restated: true}})
		answered <- err
	}()
	for passes := 0; ; passes++ {
		select {
		case <-reading:
			if outcome := p.Publish(registration(fmt.Sprint("NEW", passes), `"holdings":[]`))[0]; outcome.Status != feed.Accepted {
				t.Errorf("%+v", outcome)
			}
			proceed <- struct{}{}
		case err := <-answered:
			must(t, err)
			if passes < 2 || len(answer.Rows) > 0 {
				t.Errorf("after %d passes the two sides saw different logs: %+v", passes, answer.Rows)
			}
			return
		}
	}
}

// An endlessLog keeps a query busy until it is cancelled.
type endlessLog struct{ replay.Source }

func (endlessLog) Records(events.Seq) iter.Seq2[*events.Record, error] {
	return func(yield func(*events.Record, error) bool) {
		for yield(&events.Record{Kind: events.RecordRejected}, nil) {
		}
	}
}

func TestAQueryEndsWithItsCallerOrItsServer(t *testing.T) {
	remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	conn := processortest.Connect(t, remote.URL).Conn
	opened, released := make(chan struct{}), make(chan struct{}, 1)
	server, err := query.Start(conn, func() (replay.Source, func(), error) {
		opened <- struct{}{}
		return endlessLog{}, func() { released <- struct{}{} }, nil
	})
	must(t, err)
	t.Cleanup(server.Stop)

	ctx, cancel := context.WithCancel(t.Context())
	go func() { <-opened; cancel() }()
	if _, err := query.History.Over(ctx, conn, query.RangeRequest{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	<-released

	var stopping sync.WaitGroup
	stopping.Go(func() { <-opened; server.Stop() })
	if _, err := query.History.Over(t.Context(), conn, query.RangeRequest{}); err == nil || query.ErrorOf(err).Code != query.Unavailable {
		t.Errorf("got %v", err)
	}
	stopping.Wait()
	if len(released) != 1 {
		t.Error("Stop returned with a view open")
	}
}

func TestAProcessorSendsAndAnswersWhatAReplayGives(t *testing.T) {
	for seed := range uint64(6) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			var lines []string
			for _, line := range scenario.Random(seed, 200) {
				lines = append(lines, string(line))
			}
			p := serve(t)
			for part := range slices.Chunk(lines, 10+17*int(seed)) {
				p.Publish(part...)
			}
			log := logOf(t, lines...)

			want, book := map[events.Topic][]string{}, projections.New()
			for _, r := range log {
				for _, n := range book.Apply(r).Notices {
					must(t, replay.Seal(&n, log.Record))
					want[n.Type.Topic()] = append(want[n.Type.Topic()], encoded(t, n))
				}
			}
			for _, topic := range events.Topics() {
				var got []string
				for _, n := range p.Notices(topic) {
					got = append(got, encoded(t, n))
				}
				wantLines(t, got, want[topic]...)
				if len(got) == 0 && topic != events.Segments { // a random history has no complete region
					t.Errorf("no notice of %s, so nothing is proved", topic)
				}
			}

			same(t, p, log, query.Log, query.LogRequest{})
			for _, view := range []query.ReadOptions{{}, viewOf(t, "", true), viewOf(t, "2022-09-01", false)} {
				scope := query.Scope{ReadOptions: view}
				same(t, p, log, query.History, query.RangeRequest{Scope: scope})
				same(t, p, log, query.Weights, query.DayRequest{Scope: scope, AsOf: day(t, "2023-01-16")})
				same(t, p, log, query.Upcoming, query.UpcomingRequest{Scope: scope})
				scope.Securities = []events.SecurityID{"BT.A"}
				same(t, p, log, query.Explain, query.DayRequest{Scope: scope, AsOf: day(t, "2023-01-16")})
				same(t, p, log, query.Series, query.RangeRequest{Scope: scope})
			}
		})
	}
}

// same asks a processor and a log in memory.
func same[Request, Answer any](t *testing.T, p served, log replay.Records, q query.Definition[Request, Answer], request Request) {
	t.Helper()
	want, err := q.From(t.Context(), log, request)
	must(t, err)
	got, err := q.Over(t.Context(), p.Client.Conn, request)
	must(t, err)
	a, b := strings.Split(encoded(t, got), "},"), strings.Split(encoded(t, want), "},")
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			t.Fatalf("%T for %s has\n%s\nwant\n%s", got, encoded(t, request), a[i], b[i])
		}
	}
}
