package processor_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
)

func inJanuary2024(t *testing.T) (*processortest.Processor, *processortest.Clock) {
	remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	clock := processortest.NewClock(at("2024-01-02T10:00"))
	p := processortest.Start(t, processor.Config{Remote: remote, WallClock: clock.At})
	p.Publish(registered("A"))
	return p, clock
}

func expectClock(t *testing.T, p *processortest.Processor, day string) {
	t.Helper()
	expect(t, []string{p.Status().Head.Recorded.Format(time.DateOnly)}, day)
}

// leapEnds waits for a processor to stop itself.
func leapEnds(t *testing.T, config processor.Config, leap func()) {
	t.Helper()
	service, err := processor.Start(t.Context(), config)
	if err == nil {
		leap()
		select {
		case <-service.Done():
		case <-time.After(processortest.Deadline):
		}
		err = service.Stop()
	}
	if !errors.Is(err, processor.ErrClockLeap) || !strings.Contains(err.Error(), "--confirm-date") {
		t.Fatalf("it ended with %v", err)
	}
}

func TestAClockThatLeapsAYearStopsTheProcessorUntilItIsMended(t *testing.T) {
	p, clock := inJanuary2024(t)
	must(t, p.Stop())
	leapEnds(t, p.Config, func() { clock.Set(at("2025-01-02T10:00")) })
	clock.Set(at("2024-01-03T10:00"))
	p = processortest.Start(t, p.Config)
	p.Publish(registered("B"))
	expectClock(t, p, "2024-01-03")
}

func TestALeapAcrossARestartNeedsTodaysDate(t *testing.T) {
	p, clock := inJanuary2024(t)
	must(t, p.Stop())
	clock.Set(at("2025-01-02T10:00"))
	for _, confirmed := range []calendar.Day{0, calendar.MustDay("2024-12-30"), calendar.MustDay("2025-01-05")} {
		p.Config.ConfirmedDate = confirmed
		if err := refusal(t, p.Config); !errors.Is(err, processor.ErrClockLeap) || !strings.Contains(err.Error(), "--confirm-date 2025-01-02") {
			t.Fatal(err)
		}
	}
	p.Config.ConfirmedDate = calendar.MustDay("2025-01-02")
	p = processortest.Start(t, p.Config)
	p.Publish(registered("B"))
	expectClock(t, p, "2025-01-02")
	p.Config.ConfirmedDate = 0
	p.Restart()
}

func TestAStampOfNextYearIsNeverLogged(t *testing.T) {
	p, clock := inJanuary2024(t)
	must(t, p.Stop())
	clock.Set(at("2025-01-02T10:00"))
	_, err := p.Client.JetStream.Publish(t.Context(), "floatbook.events.x", []byte(registered("B")))
	must(t, err)
	clock.Set(at("2024-01-03T10:00"))
	leapEnds(t, p.Config, func() {})

	p.Config.ConfirmedDate = calendar.MustDay("2024-01-03")
	p = processortest.Start(t, p.Config)
	expect(t, verdicts(p.Publish(registered("B"))), "duplicate")
	expectClock(t, p, "2024-01-03")
}

func TestHistoryOfYearsAgoGoesOnUnderTheWallClock(t *testing.T) {
	p := underEventsClock(t)
	p.Publish(registered("A"))
	p.Config.Clock, p.Config.WallClock = ingest.WallClock, processortest.NewClock(at("2027-06-01T10:00")).At
	p = p.Restart()
	p.Publish(stateBuys("B"))
	expectClock(t, p, "2027-06-01")
}

func TestAClockThatStepsBackLosesNothing(t *testing.T) {
	p, clock := inJanuary2024(t)
	clock.Set(at("2023-01-02T10:00"))
	expect(t, verdicts(p.Publish(registered("B"))), "accepted")
	p = p.Restart()
	expect(t, verdicts(p.Publish(registered("C"))), "accepted")
	expectClock(t, p, "2024-01-02")
	clock.Set(at("2024-01-03T10:00")) // a year on from the wrong reading, but a day from the right one
	bought := event("buys A", "holding.changed", "A", "2024-01-03T09:00", `"holder":"state","category":"government","shares":400`)
	expect(t, verdicts(p.Publish(bought)), "accepted")
	expectClock(t, p, "2024-01-03")
	expectNotices(t, p, opening(1, "A"), opening(2, "B"), opening(3, "C"))
}
