package processor_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
)

// The review of March 2024 is announced as its first Friday, the 1st, ends, and
// takes effect on the Monday after its third Friday.
const (
	reviewScheduled = "2 weight.scheduled A 0.6 on 2024-03-18"
	reviewEffective = "3 weight.effective A 0.6 on 2024-03-18"
)

func kinds(records []*events.Record) (kinds []events.RecordKind) {
	for _, record := range records {
		kinds = append(kinds, record.Kind)
	}
	return kinds
}

func TestUnderTheEventsClockAReviewNeedsOnlyTimeToPass(t *testing.T) {
	p := underEventsClock(t)
	p.Publish(registered("A"), stateBuys("A"), event("t1", "clock.advanced", "", "2024-03-01T23:59", ""))
	expectNotices(t, p, opening(1, "A"))
	p.Publish(event("t2", "clock.advanced", "", "2024-03-18T00:00", ""))
	expectNotices(t, p, opening(1, "A"), reviewScheduled, reviewEffective)
}

func TestUnderTheWallClockAReviewNeedsNoEvent(t *testing.T) {
	p := underEventsClock(t)
	p.Publish(registered("A"), stateBuys("A"))
	clock := processortest.NewClock(at("2024-02-20T12:00"))
	p.Config.Clock, p.Config.WallClock, p.Config.Stall = ingest.WallClock, clock.At, math.MaxInt64
	p = p.Restart()
	expectNotices(t, p, opening(1, "A"))

	clock.Set(at("2024-03-02T00:00"))
	expectNotices(t, p, opening(1, "A"), reviewScheduled)
	clock.Set(at("2024-03-18T00:00"))
	expectNotices(t, p, opening(1, "A"), reviewScheduled, reviewEffective)
	expect(t, verdicts(p.Publish(event("t", "clock.advanced", "", "2024-03-18T00:00", ""))), "wrong-clock")
}

func TestABacklogKeepsItsTimesAndComesBetweenTheReturnAndTheTick(t *testing.T) {
	remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	clock := processortest.NewClock(at("2024-01-02T10:00"))
	p := processortest.Start(t, processor.Config{Remote: remote, WallClock: clock.At, Stall: math.MaxInt64})
	p.Publish(registered("A"))
	before := len(p.Records())
	must(t, p.Stop())

	clock.Set(at("2024-01-15T10:00"))
	want := []events.RecordKind{events.RecordResumed}
	for i := range 20 {
		_, err := p.Client.JetStream.Publish(t.Context(), "floatbook.events.x", []byte(stateBuys(fmt.Sprint("S", i))))
		must(t, err)
		want = append(want, events.RecordAccepted)
	}
	want = append(want, events.RecordTick)
	clock.Set(at("2024-02-20T10:00"))
	p = processortest.Start(t, p.Config)
	processortest.Eventually(t, "the tick", func() bool { return len(p.Records()) >= before+len(want) })

	records := p.Records()[before:]
	expect(t, kinds(records), want...)
	const day = "2006-01-02"
	expect(t, []string{
		records[0].Recorded.Format(day), records[0].Returned.Format(day), records[20].Recorded.Format(day), records[21].Recorded.Format(day),
	}, "2024-01-02", "2024-02-20", "2024-01-15", "2024-02-20")
}

func TestALongStallIsLoggedAsAnOutage(t *testing.T) {
	clock := processortest.NewClock(at("2024-01-02T10:00"))
	p := processortest.Start(t, processor.Config{WallClock: clock.At})
	clock.Set(at("2024-01-03T10:00"))
	processortest.Eventually(t, "a return and a tick", func() bool { return len(p.Records()) >= 5 })
	expect(t, kinds(p.Records()[:5]), events.RecordConfigured, events.RecordResumed, events.RecordTick, events.RecordResumed, events.RecordTick)
}
