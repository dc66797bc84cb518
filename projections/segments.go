package projections

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// ofSegment maps each kind of notice of a weight to the same kind for segments.
var ofSegment = map[events.NoticeType]events.NoticeType{
	events.WeightScheduled: events.SegmentScheduled,
	events.WeightAmended:   events.SegmentAmended,
	events.WeightCancelled: events.SegmentCancelled,
	events.WeightEffective: events.SegmentEffective,
}

// announceSegments is announce for the size segment. The first time, it also tells of the segment in force.
func (b *Book) announceSegments(t *track, c *rules.Context, withdrawn rules.Rule) {
	sized, ok := t.Track.(rules.Sized)
	if !ok {
		return
	}
	if t.segments == nil {
		opening, ranked := sized.OpeningSegment(c)
		if !ranked {
			return
		}
		t.segments, c.OutlookFrom = new(announcedSegments), 0
		if opening.Day != 0 {
			b.notify(t, c, events.Segments, events.WeightEffective, opening)
		}
	}
	outlook := sized.SegmentOutlook(c)
	if k := t.segments.Correction; k != nil {
		outlook = k.over(t.segments.Changes, t.segmentByRules(c), outlook)
	}
	t.segments.Changes = b.notifyDifferences(t, c, events.Segments, t.segments.Changes, outlook, withdrawn)
}

// landSegment tells of a segment that has come into force today. It is given the weight of the day before.
func (b *Book) landSegment(t *track, c *rules.Context, yesterday decimal.Decimal) {
	announced := t.segments
	if announced == nil { // a review that ranks the region for the first time may have changed nothing here
		b.announceSegments(t, c, rules.Rule{})
		return
	}
	announced.Correction = announced.Correction.land(announced.Changes, c.Today)
	for len(announced.Changes) > 0 && announced.Changes[0].Day <= c.Today {
		b.notify(t, c, events.Segments, events.WeightEffective, announced.Changes[0]).Data.Previous = yesterday
		announced.Changes = announced.Changes[1:]
	}
}

// AnnouncedSegments is Announced for the size segment, which [rules.Change.Segments] reads from each change.
func (p *Prospect) AnnouncedSegments() []rules.Change {
	if p.track.segments == nil {
		return p.schedule(events.Segments, nil)
	}
	return p.schedule(events.Segments, p.track.segments.Changes)
}

// RegionLevels returns the figures of each region that a review ranked, if that review is one of the last two.
func (b *Book) RegionLevels(review calendar.Month) (levels []rules.RegionLevel) {
	for _, m := range b.methodologies {
		if ranker, ok := m.(rules.Ranker); ok {
			levels = append(levels, ranker.RegionLevels(review)...)
		}
	}
	return levels
}
