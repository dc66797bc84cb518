package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// A Prospect is a change or a review that lies ahead of an explanation's day.
type Prospect struct {
	Day calendar.Day
	// Review is set for a review, and the rest for a change.
	Review  *rules.Review
	What    string
	Reasons []events.RuleCode
	Because []events.Cause
	// Announced is zero for a forecast.
	Announced   calendar.Day
	Provisional bool
}

// Prospects lists what is to come, in order of day.
func Prospects(e *replay.Explanation) []Prospect {
	var all []Prospect
	ofWeight := func(c replay.Change, announced calendar.Day) Prospect {
		return Prospect{c.Effective, nil, fromTo(c), c.Reasons, c.Causes, announced, c.Provisional}
	}
	for _, c := range e.Scheduled {
		if c.Forecast { // only a what-if announced it
			c.Announced = 0
		}
		all = append(all, ofWeight(c, c.Announced))
	}
	for _, c := range e.ScheduledShares {
		what := fmt.Sprintf("index shares %s to %s", Grouped(c.Previous.String()), Grouped(c.Shares.String()))
		all = append(all, Prospect{Day: c.Effective, What: what, Reasons: c.Reasons, Announced: c.Announced})
	}
	for _, c := range e.ScheduledSegments {
		what := fmt.Sprintf("segment %s to %s", c.Previous.OrNone(), c.Segment.OrNone())
		all = append(all, Prospect{Day: c.Effective, What: what, Reasons: c.Reasons, Announced: c.Announced})
	}
	if r := e.NextReview; r != nil {
		all = append(all, Prospect{Day: r.Effective, Review: r})
	}
	for _, c := range e.Expected {
		all = append(all, ofWeight(c, 0))
	}
	slices.SortStableFunc(all, func(a, b Prospect) int { return cmp.Compare(a.Day, b.Day) })
	return all
}
