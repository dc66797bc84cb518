//go:build unix

package faults

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// A season is a processor under a wall clock that the test sets, in the months before the review of March 2024.
// That review is announced as Friday 1 March ends, and takes effect on Monday 18 March.
type season struct {
	*testing.T
	*processortest.Processor
	clock *processortest.Clock
}

const (
	opened    = "weight.effective 0.8 on 2024-01-10, announced 2024-01-10"
	scheduled = "weight.scheduled 0.6 on 2024-03-18, announced 2024-03-01"
	effective = "weight.effective 0.6 on 2024-03-18, announced 2024-03-01"
)

func noon(day string) time.Time { return calendar.MustDay(day).UTC().Add(12 * time.Hour) }

// newSeason leaves the processor down since 10 January. On the 15th, before the cut-off, NATS has taken a fall in the float to 60%.
func newSeason(t *testing.T) *season {
	remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	s := &season{T: t, clock: processortest.NewClock(noon("2024-01-10"))}
	s.Processor = processortest.Start(t, processor.Config{Remote: remote, WallClock: s.clock.At, Stall: math.MaxInt64})
	s.Publish(registered("A", noon("2024-01-10")))
	must(t, s.Stop())
	s.clock.Set(noon("2024-01-15"))
	_, err := s.Client.JetStream.Publish(t.Context(), broker.EventsPrefix+"test", []byte(event("float.reported", "A", noon("2024-01-15"), `"free_float":"0.6"`)))
	must(t, err)
	return s
}

// downUntil is an outage.
func (s *season) downUntil(day string) {
	must(s, s.Stop())
	s.clock.Set(noon(day))
	s.Processor = processortest.Start(s.T, s.Config)
	s.upUntil(day)
}

// upUntil lets the days pass with the processor running.
func (s *season) upUntil(day string) {
	s.clock.Set(noon(day).Add(time.Hour))
	processortest.Eventually(s, "the log to reach "+day, func() bool { return s.Status().Head.Recorded.After(noon(day)) })
}

func (s *season) expect(want ...string) {
	s.Helper()
	// Its receipt comes after every notice that is due.
	s.Publish(registered("A", noon("2024-01-10")))
	var got []string
	for _, notice := range s.Notices(events.Weights) {
		got = append(got, fmt.Sprintf("%s %s on %s, announced %s", notice.Type, notice.Data.Weight, notice.Data.Effective, notice.Data.Announced))
	}
	expectSame(s, "notices", got, want)
}

func TestAnOutageAcrossAReviewsAnnouncement(t *testing.T) {
	// T+2 from the return: in force on the business day after the second that follows it.
	for returned, inForce := range map[string]string{
		"2024-03-06": "2024-03-18",
		"2024-03-13": "2024-03-18", // Wednesday, the last day that leaves time
		"2024-03-14": "2024-03-19",
		"2024-03-20": "2024-03-25", // the outage has covered the effective day too
	} {
		t.Run("until "+returned, func(t *testing.T) {
			s := newSeason(t)
			change := fmt.Sprintf("0.6 on %s, announced %s", inForce, returned)
			s.downUntil(returned)
			s.expect(opened, "weight.scheduled "+change)
			s.upUntil("2024-03-26")
			s.expect(opened, "weight.scheduled "+change, "weight.effective "+change)
		})
	}
}

func TestAnOutageAcrossAReviewsEffectiveDay(t *testing.T) {
	s := newSeason(t)
	s.downUntil("2024-02-20")
	s.upUntil("2024-03-04")
	s.expect(opened, scheduled)
	s.downUntil("2024-03-20")
	s.expect(opened, scheduled, effective)
}

func TestAClockThatStepsBackAcrossAReviewRepeatsNothing(t *testing.T) {
	s := newSeason(t)
	s.downUntil("2024-02-20")
	s.upUntil("2024-03-18")
	s.clock.Set(noon("2024-02-28"))
	s.expect(opened, scheduled, effective)
	s.Processor = s.Restart()
	s.expect(opened, scheduled, effective)
	s.upUntil("2024-03-19")
	s.expect(opened, scheduled, effective)
}

// The real binary reads the real clock, so the log is written a year behind it.
func TestALeapOfAYearStopsServeUntilTheDateIsConfirmed(t *testing.T) {
	lastYear := time.Now().AddDate(-1, 0, 0)
	p := processortest.Start(t, processor.Config{WallClock: processortest.NewClock(lastYear).At})
	p.Publish(registered("A", lastYear))
	must(t, p.Stop())

	serve := []string{"serve", "--data", p.Config.Folder, "--listen", process.Address(t)}
	for range 2 { // the first refusal has not moved the log's clock
		expectRefusal(t, process.Floatbook(t, serve...).Start(t), "--confirm-date")
	}
	process.Floatbook(t, append(serve, "--confirm-date", time.Now().Format(time.DateOnly))...).Start(t).Ready()
}
