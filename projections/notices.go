package projections

import (
	"cmp"
	"slices"
	"sort"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// announce sends the differences between the schedule that subscribers have and the track's current one.
func (b *Book) announce(t *track, c *rules.Context, withdrawn rules.Rule) {
	if withdrawn != rules.RulesCorrected && t.correction == nil && (t.segments == nil || t.segments.Correction == nil) {
		c.OutlookFrom = t.Checkpoint()
	}
	outlook := t.Outlook(c)
	if t.correction != nil {
		_, value := t.InForce()
		outlook = t.correction.over(t.announced, rules.Change{Weight: value}, outlook)
	}
	t.announced = b.notifyDifferences(t, c, t.topic(), t.announced, outlook, withdrawn)
	b.announceSegments(t, c, withdrawn)
	c.OutlookFrom = 0
	t.MoveCheckpoint(c)
}

func (t *track) topic() events.Topic {
	if t.weights != nil {
		return events.IndexShares
	}
	return events.Weights
}

// notifyDifferences sends the notices that turn one schedule of a topic into another, and returns what subscribers then have.
// The announced changes from before the outlook's first day stand.
func (b *Book) notifyDifferences(t *track, c *rules.Context, topic events.Topic, announced, outlook []rules.Change, withdrawn rules.Rule) []rules.Change {
	standing := announced[:firstFrom(announced, c.OutlookFrom)]
	announced = announced[len(standing):]
	markCorrected(c, announced, outlook, withdrawn == rules.RulesCorrected)
	for _, old := range announced {
		if onDay(outlook, old.Day) != nil {
			continue
		}
		moved := ofStep(outlook, announced, old.Step)
		old.Reasons, old.Causes = []events.RuleCode{cmp.Or(withdrawn, rules.Superseded).Code}, []events.Seq{b.applying}
		if moved != nil {
			old.Reasons[0] = rules.CalendarChange.Code
		}
		notice := b.notify(t, c, topic, events.WeightCancelled, old)
		if moved != nil {
			notice.Data.MovedTo = moved.Day
		}
	}
	for i := range outlook {
		change := &outlook[i]
		var from *rules.Change
		old := onDay(announced, change.Day)
		if old == nil {
			from = ofStep(announced, outlook, change.Step)
		}
		switch {
		case old != nil && old.Weight.Equal(change.Weight) && old.Segment == change.Segment:
			change.Announced, change.Causes = old.Announced, old.Causes
			if !old.Previous.Equal(change.Previous) || old.PreviousSegment != change.PreviousSegment {
				b.notify(t, c, topic, events.WeightAmended, *change)
			}
		case old != nil:
			change.Announced, change.Causes = max(change.Announced, old.Announced), append(change.Causes, b.applying)
			b.notify(t, c, topic, events.WeightAmended, *change)
		case from != nil:
			change.Causes = append(change.Causes, b.applying)
			b.notify(t, c, topic, events.WeightAmended, *change).Data.MovedFrom = from.Day
		case change.Day > c.Today: // an opening weight of today has only its weight.effective
			b.notify(t, c, topic, events.WeightScheduled, *change)
		}
	}
	if len(standing) > 0 {
		return append(standing, outlook...)
	}
	return outlook
}

// firstFrom returns the place of the first change on a day or later. A schedule is in order of day.
func firstFrom(changes []rules.Change, day calendar.Day) int {
	return sort.Search(len(changes), func(i int) bool { return changes[i].Day >= day })
}

func onDay(changes []rules.Change, day calendar.Day) *rules.Change {
	if i := firstFrom(changes, day); i < len(changes) && changes[i].Day == day {
		return &changes[i]
	}
	return nil
}

// ofStep finds a change that has moved: one that begins with the step, on a day that the other schedule does not have.
func ofStep(changes, other []rules.Change, step int) *rules.Change {
	if i := slices.IndexFunc(changes, func(ch rules.Change) bool { return ch.Step == step && onDay(other, ch.Day) == nil }); i >= 0 {
		return &changes[i]
	}
	return nil
}

// notify sends one notice on a topic. The kind is given as a weight's, and is translated for the other topics.
func (b *Book) notify(t *track, c *rules.Context, topic events.Topic, kind events.NoticeType, change rules.Change) *events.Notice {
	at := b.clock
	if b.returned.After(at) {
		at = b.returned
	}
	b.sequences[topic]++
	data := events.Change{
		Methodology: t.methodology.Name(),
		Previous:    change.Previous,
		Weight:      change.Weight,
		Effective:   change.Day,
		Announced:   change.Announced,
		Reasons:     change.Reasons,
		Causes:      rules.Causes(change.Causes),
		Sequence:    b.sequences[topic],
		Provisional: c.Calendar.Provisional(change.Day),
	}
	last := &t.sequence
	switch topic {
	case events.Weights:
	case events.IndexShares:
		kind, data.Shares, data.Weight = ofShares[kind], new(change.Weight), t.weights.announcedWeightOn(change.Day)
	case events.Segments:
		kind, last = ofSegment[kind], &t.segments.Sequence
		data.PreviousSegment, data.Segment = change.Segments()
		data.Previous, data.Weight = t.announcedWeightOn(change.Day-1), t.announcedWeightOn(change.Day)
	}
	data.PreviousSequence, *last = *last, data.Sequence
	b.effect.Notices = append(b.effect.Notices, events.Notice{
		SpecVersion: events.SpecVersion, Source: events.NoticeSource, Type: kind, Subject: t.security.ID, Time: at.UTC(), Data: data,
	})
	return &b.effect.Notices[len(b.effect.Notices)-1]
}
