package replay

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/rules"
)

// A SegmentChange is a change of size segment. An entrant has no Previous, and a leaver no Segment.
type SegmentChange struct {
	Effective   calendar.Day       `json:"effective"`
	Security    events.SecurityID  `json:"security"`
	Methodology events.Methodology `json:"methodology"`
	Previous    events.Segment     `json:"previous_segment,omitzero"`
	Segment     events.Segment     `json:"segment,omitzero"`
	Announced   calendar.Day       `json:"announced"`
	Reasons     []events.RuleCode  `json:"reasons"`
	Causes      []events.Cause     `json:"causes"`
	// Forecast says that the change has not been announced.
	Forecast bool `json:"forecast"`
}

func forecastSegmentOf(n *events.Notice) SegmentChange {
	d := n.Data
	return SegmentChange{d.Effective, n.Subject, d.Methodology, d.PreviousSegment, d.Segment, d.Announced, d.Reasons, d.Causes, true}
}

func announcedSegmentsOf(p projections.Position, prospect *projections.Prospect) []SegmentChange {
	var changes []SegmentChange
	for _, c := range prospect.AnnouncedSegments() {
		from, to := c.Segments()
		changes = append(changes, SegmentChange{c.Day, p.Security, p.Methodology, from, to, c.Announced, c.Reasons, rules.Causes(c.Causes), false})
	}
	return changes
}
