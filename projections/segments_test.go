package projections_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
)

func segmentNotices(effect projections.Effect) []events.Notice {
	return slices.DeleteFunc(effect.Notices, func(n events.Notice) bool { return n.Type.Topic() != events.Segments })
}

// The scenario's CSV has the ranking. Lock-down is on 6 September, and a closure moves the review from the 23rd to the 24th.
func TestTheNoticesOfSegments(t *testing.T) {
	opening := func(segment string) string {
		return "effective 2024-06-10 none>" + segment + " 0.5>0.5 [opening-segment]"
	}
	moved := func(segments, weights, reason string) []string {
		change := " " + segments + " " + weights + " "
		return []string{
			"scheduled 2024-09-23" + change + reason,
			"cancelled 2024-09-23 " + segments + " [calendar-change] moved 2024-09-24",
			"amended 2024-09-24" + change + reason + " moved 2024-09-23",
			"effective 2024-09-24" + change + reason,
		}
	}
	want := map[events.SecurityID][]string{
		"A-STAYS":  {opening("large")},
		"B-RISES":  append([]string{opening("mid")}, moved("mid>large", "0.5>0.5", "[size-segment]")...),
		"C-WARNED": {opening("mid"), "scheduled 2024-09-23 mid>large 0.5>0.5 [size-segment]", "cancelled 2024-09-23 mid>large [warning-after-cut-off]"},
		"D-ENTERS": moved("none>large", "0>0.5", "[addition]"),
		"E-DELISTED": {
			opening("small"), "scheduled 2024-09-23 small>large 0.5>0.5 [size-segment]", "cancelled 2024-09-23 small>large [superseded]",
			"scheduled 2024-09-16 small>none 0.5>0 [delisting]", "effective 2024-09-16 small>none 0.5>0 [delisting]",
		},
		"F-UNPLACED": moved("none>large", "0.5>0.5", "[size-segment]"),
		"G-FALLS":    append([]string{opening("large")}, moved("large>mid", "0.5>0.6", "[size-segment]")...),
		"H-STAYS":    {opening("mid")},
		"I-STAYS":    {opening("small")},
		"J-FALLS":    append([]string{opening("small")}, moved("small>micro", "0.5>0.5", "[size-segment]")...),
		"K-LATE":     {"effective 2024-10-01 none>mid 0>0.5 [opening-segment]"},
	}
	got, book := map[events.SecurityID][]string{}, projections.New()
	for _, record := range scenario.Named("geis-segments").Log(t) {
		for _, n := range segmentNotices(book.Apply(record)) {
			d := n.Data
			line := fmt.Sprintf("%s %s %s>%s", strings.TrimPrefix(string(n.Type), "segment."), d.Effective, d.PreviousSegment.OrNone(), d.Segment.OrNone())
			if n.Type != events.SegmentCancelled {
				line += fmt.Sprintf(" %s>%s", d.Previous, d.Weight)
			}
			line += fmt.Sprint(" ", d.Reasons)
			if d.MovedFrom+d.MovedTo != 0 {
				line += " moved " + max(d.MovedFrom, d.MovedTo).String()
			}
			got[n.Subject] = append(got[n.Subject], line)
		}
	}
	for _, id := range slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(got)), maps.Keys(want))))) {
		if !slices.Equal(got[id], want[id]) {
			t.Errorf("%s has\n%s\nwant\n%s", id, strings.Join(got[id], "\n"), strings.Join(want[id], "\n"))
		}
	}
}

// A follower keeps one security's segment as docs/nats.md tells a subscriber to.
type follower struct {
	segment  events.Segment
	schedule map[calendar.Day]events.Segment
	sequence uint64
}

func (f *follower) hear(t *testing.T, n events.Notice) {
	t.Helper()
	d := n.Data
	segment, held := f.schedule[d.Effective]
	fits := d.PreviousSequence == f.sequence && d.Segment != d.PreviousSegment
	switch f.sequence = d.Sequence; n.Type {
	case events.SegmentScheduled, events.SegmentAmended:
		fits, f.schedule[d.Effective] = fits && held == (n.Type == events.SegmentAmended && d.MovedFrom == 0), d.Segment
	case events.SegmentCancelled:
		fits = fits && held
		delete(f.schedule, d.Effective)
	default:
		fits = fits && d.PreviousSegment == f.segment && (held && segment == d.Segment || d.Reasons[0] == "opening-segment")
		f.segment = d.Segment
		delete(f.schedule, d.Effective)
	}
	if !fits {
		t.Fatalf("%+v does not follow from the notices before it", n)
	}
}

// Each log is run as it is, and again with every region declared complete, which puts all its events to the ranking.
func TestASubscriberKnowsEachSegmentOfARankedRegion(t *testing.T) {
	heard := 0
	for name, log := range scenario.Logs(t, 20) {
		declared := slices.ContainsFunc(log, func(r *events.Record) bool { return r.Event != nil && r.Event.Type() == "region.completed" })
		if n := followSegments(t, name, log); n > 0 && !declared {
			t.Errorf("%s has no complete region, and %d notices of segments", name, n)
		}
		completed := []*events.Record{log[0]}
		for _, region := range events.Region("").Choices() {
			e := &events.Event{Subject: region, Time: log[1].Recorded, Data: &events.RegionCompleted{}}
			completed = append(completed, &events.Record{Seq: events.Seq(len(log) + len(completed)), Kind: events.RecordAccepted, Recorded: e.Time, Event: e})
		}
		heard += followSegments(t, name+", completed", append(completed, log[1:]...))
	}
	if heard < 100 {
		t.Errorf("%d notices prove little", heard)
	}
}

func followSegments(t *testing.T, name string, log []*events.Record) (heard int) {
	t.Helper()
	book, followers := projections.New(), map[events.SecurityID]*follower{}
	for _, record := range log {
		for _, n := range segmentNotices(book.Apply(record)) {
			heard++
			if n.Data.Sequence != uint64(heard) {
				t.Fatalf("%s: notice %d has sequence %d", name, heard, n.Data.Sequence)
			}
			if followers[n.Subject] == nil {
				followers[n.Subject] = &follower{schedule: map[calendar.Day]events.Segment{}}
			}
			followers[n.Subject].hear(t, n)
		}
		for _, p := range positionsOf(book) {
			var known events.Segment
			f := followers[p.Security]
			if f != nil {
				known = f.segment
			}
			if p.Methodology == "ftse-geis" && (f != nil || p.Rank != 0) && known != p.Segment {
				t.Fatalf("%s, record %d: %s is %s, and subscribers have %s", name, record.Seq, p.Security, p.Segment.OrNone(), known.OrNone())
			}
		}
	}
	return heard
}
