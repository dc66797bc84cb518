package rules

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// Sized is a track whose methodology may sort its members into size segments.
type Sized interface {
	// OpeningSegment returns the segment in force as a change from none, or the zero change if there is none.
	// It reports false until a review has ranked the security's region.
	OpeningSegment(c *Context) (opening Change, ranked bool)
	// SegmentOutlook returns the coming days on which the segment differs from the day before.
	SegmentOutlook(c *Context) []Change
}

// A LevelName is the stable name of a figure of a ranking, such as "mid-cap-entry".
type LevelName string

// A RegionLevel is one figure of a region's ranking, such as the edge of a size band.
type RegionLevel struct {
	Methodology events.Methodology `json:"methodology"`
	Region      events.Region      `json:"region"`
	Level       LevelName          `json:"level"`
	USD         decimal.Decimal    `json:"usd"`
	// Rank is that of the last company within the regional universe or a band.
	Rank int `json:"rank,omitzero"`
}

// A Ranker is a methodology that ranks regions.
type Ranker interface {
	// RegionLevels returns those of one of the last two reviews, by region.
	RegionLevels(review calendar.Month) []RegionLevel
}

// SetSegments makes the change one from a segment to another.
func (ch *Change) SetSegments(from, to events.Segment) { ch.PreviousSegment, ch.Segment = from, to }

// Segments returns the segments before and after the change.
func (ch *Change) Segments() (from, to events.Segment) { return ch.PreviousSegment, ch.Segment }

// SegmentChanges is [Plan.Outlook] for the segment that a standing gives.
func (p *Plan[P]) SegmentChanges(c *Context, of func(Standing[P]) events.Segment) []Change {
	var changes []Change
	c = c.Quiet()
	first, s := p.outlookStart(c)
	for steps := p.Steps[first:]; len(steps) > 0; {
		day, from := Change{Day: steps[0].Day}, of(s)
		for ; len(steps) > 0 && steps[0].Day == day.Day; steps = steps[1:] {
			step, before := &steps[0], of(s)
			reasons := step.apply(c, &s)
			if of(s) != before {
				day.Announced = max(day.Announced, step.Announced)
				day.credit(step.Number, reasons, step.Causes)
			}
		}
		if to := of(s); to != from {
			day.SetSegments(from, to)
			changes = append(changes, day)
		}
	}
	return changes
}
