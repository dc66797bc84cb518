package processor_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// backUp copies a processor's folder during a restart, and returns how to serve the copy.
func backUp(t *testing.T, p *processortest.Processor) (*processortest.Processor, processor.Config) {
	t.Helper()
	must(t, p.Stop())
	copied := p.Config
	copied.Folder = filepath.Join(t.TempDir(), "copy")
	must(t, os.CopyFS(copied.Folder, os.DirFS(p.Config.Folder)))
	return processortest.Start(t, p.Config), copied
}

func refusal(t *testing.T, config processor.Config) error {
	t.Helper()
	service, err := processor.Start(t.Context(), config)
	if err == nil {
		t.Fatal("it started", service.Stop())
	}
	return err
}

// expectOutbox checks that the log would publish exactly what the stream of weights holds.
func expectOutbox(t *testing.T, p *processortest.Processor) {
	t.Helper()
	view := p.View()
	defer func() { must(t, view.Close()) }()
	var logged, published []string
	for entry, err := range view.Outbox("weights", 0) {
		var notice events.Notice
		must(t, err)
		must(t, json.Unmarshal(entry.Notice, &notice))
		logged = append(logged, notice.ID)
	}
	for _, notice := range p.Notices(events.Weights) {
		published = append(published, notice.ID)
	}
	expect(t, logged, published...)
}

func TestAnOldBackupCatchesUpFromTheStreamOfEvents(t *testing.T) {
	p := onOutsideNATS(t)
	p.Publish(registered("A"))
	p, older := backUp(t, p)
	p.Publish(registered("B"), "bad")
	p.Publish(registered("C"))
	p.Publish(stateBuys("A"))
	must(t, p.Stop())
	head := p.Status().Head

	p = processortest.Start(t, older)
	expect(t, verdicts(p.Publish(stateBuys("A"))), "duplicate")
	expect(t, []string{p.Status().Head.Hash.String()}, head.Hash.String())
	p.Publish(registered("D"))
	expectNotices(t, p, opening(1, "A"), opening(2, "B"), opening(3, "C"), "4 weight.effective D 0.8 on 2024-01-15")
	expect(t, []int{len(p.Rejections())}, 1)
}

func TestAnOldBackupCatchesUpThroughMidnightsAndOutages(t *testing.T) {
	remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	clock := processortest.NewClock(at("2024-01-02T10:00"))
	p := processortest.Start(t, processor.Config{Remote: remote, WallClock: clock.At, Stall: math.MaxInt64})
	p.Publish(registered("A"))
	p, older := backUp(t, p)
	notices := func(count int) {
		processortest.Eventually(t, "the notices", func() bool { return len(p.Notices(events.Weights)) >= count })
	}

	// B comes in an outage, and so does the review's announcement. The review takes effect with no event.
	clock.Set(at("2024-01-15T10:00"))
	p.Publish(stateBuys("A"))
	must(t, p.Stop())
	_, err := p.Client.JetStream.Publish(t.Context(), "floatbook.events.x", []byte(registered("B")))
	must(t, err)
	clock.Set(at("2024-01-16T10:00"))
	p = processortest.Start(t, p.Config)
	notices(2)
	must(t, p.Stop())
	clock.Set(at("2024-03-04T10:00"))
	p = processortest.Start(t, p.Config)
	clock.Set(at("2024-03-19T10:00"))
	processortest.Eventually(t, "the review", func() bool {
		return slices.ContainsFunc(summaries(p.Notices(events.Weights)), func(line string) bool { return strings.HasSuffix(line, reviewEffective[1:]) })
	})
	must(t, p.Stop())
	published := summaries(p.Notices(events.Weights))

	clock.Set(at("2024-03-20T10:00"))
	p = processortest.Start(t, older)
	expect(t, verdicts(p.Publish(registered("B"), stateBuys("A"))), "duplicate", "duplicate")
	expectNotices(t, p, published...)
	expectOutbox(t, p)
}

func TestABackupThatCannotCatchUpStopsUntilToldToReissue(t *testing.T) {
	for name, since := range map[string][]string{"the events are gone": nil, "other events give the same numbers": {registered("C"), registered("D")}} {
		t.Run(name, func(t *testing.T) {
			p := onOutsideNATS(t)
			p.Publish(registered("A"))
			p, older := backUp(t, p)
			p.Publish(registered("B"))
			must(t, p.Stop())
			stream, err := p.Client.Stream(t.Context(), broker.EventsStream)
			must(t, err)
			must(t, stream.Purge(t.Context()))
			want := []string{opening(1, "A")}
			for i, event := range since {
				_, err := p.Client.JetStream.Publish(t.Context(), "floatbook.events.x", []byte(event))
				must(t, err)
				want = append(want, opening(i+2, string(rune('C'+i))))
			}

			for range 2 { // the first try leaves nothing that would let the second through
				if err := refusal(t, older); !strings.Contains(err.Error(), "--reissue-notices") {
					t.Fatal(err)
				}
			}
			expectNotices(t, p, opening(1, "A"), opening(2, "B"))

			older.Reissue = true
			p = processortest.Start(t, older)
			p.Publish(registered("A"))
			expectNotices(t, p, want...)
			expectOutbox(t, p)
			files, err := filepath.Glob(filepath.Join(older.Folder, "withdrawn-weights-*"))
			must(t, err)
			kept, err := os.ReadFile(files[0])
			must(t, err)
			expect(t, []int{len(files), bytes.Count(kept, []byte("\n")), bytes.Count(kept, []byte(`"subject":"B"`))}, 1, 2, 1)
		})
	}
}
