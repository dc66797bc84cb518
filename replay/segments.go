package replay

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/rules"
)

// A SegmentChange is an announced change of size segment. An entrant has no Previous, and a leaver no Segment.
type SegmentChange struct {
	Effective   calendar.Day       `json:"effective"`
	Security    events.SecurityID  `json:"security"`
	Methodology events.Methodology `json:"methodology"`
	Previous    events.Segment     `json:"previous_segment,omitzero"`
	Segment     events.Segment     `json:"segment,omitzero"`
	Announced   calendar.Day       `json:"announced"`
	Reasons     []events.RuleCode  `json:"reasons"`
	Causes      []events.Cause     `json:"causes"`
}

func announcedSegmentsOf(p projections.Position, prospect *projections.Prospect) []SegmentChange {
	var changes []SegmentChange
	for _, c := range prospect.AnnouncedSegments() {
		from, to := c.Segments()
		changes = append(changes, SegmentChange{c.Day, p.Security, p.Methodology, from, to, c.Announced, c.Reasons, rules.Causes(c.Causes)})
	}
	return changes
}
