package projections

import (
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
	"github.com/floatbook/floatbook/rules"
)

// A correction keeps a published value in force until subscribers have had notice of the one that today's rules give.
// It lies over the track, whose own standing and steps follow from the facts alone.
type correction struct {
	// Published has the value in force, in its Weight or its Segment.
	Published rules.Change
	// Announced is the T of T+2, and Effective the day from which the rules' own value holds. Both are Forever under [Book.Hold].
	Announced, Effective calendar.Day
}

// correctionStep stands for the step behind a correction, which no plan has.
const correctionStep = -1

// Quote makes positions and prospects give the weights, index shares, segments and schedules of a ledger, in place of
// the fold's own. It is for the part of a log that other rules published. A nil ledger ends it.
func (b *Book) Quote(ledger *revision.Ledger) { b.quoted = ledger }

// Takeover returns the records with which this release's rules take over from what a ledger has read. It does not apply them.
func (b *Book) Takeover(ledger *revision.Ledger) []*events.Record {
	ids := make([]events.SecurityID, len(b.registered))
	for i, s := range b.registered {
		ids[i] = s.ID
	}
	return ledger.Records(ids, b.clock)
}

// Hold prepares a forecast from a point at which other rules were in force and stayed so. Where today's rules differ from
// the ledger, they cannot say what those would have done, so only the announced changes go ahead and nothing is corrected.
func (b *Book) Hold(ledger *revision.Ledger) {
	b.revise(ledger.Revision())
	for _, s := range b.registered {
		b.takeUp(ledger.Of(s.ID), true)
	}
}

func (b *Book) revise(r *events.Revision) {
	clear(b.sequences)
	maps.Copy(b.sequences, r.Sequences)
}

// correct starts a security's notices again from what was published, and announces where today's rules differ.
func (b *Book) correct(published *events.Published) { b.takeUp(published, false) }

func (b *Book) takeUp(published *events.Published, held bool) {
	s := b.securities[published.Security]
	if s == nil {
		return
	}
	title := "a revision of the rules takes over"
	if held {
		title = "the forecast starts from what was published"
	}
	for t := range s.allTracks() {
		c := b.begin(t, rules.Entry{Occasion: rules.OnEvent, Title: title})
		told := t.toldIn(published, t.topic())
		_, value := t.InForce()
		t.since, t.sequence, t.announced = told.Since, told.Sequence, scheduleOf(told)
		t.correction = newCorrection(c, told, rules.Change{Weight: value}, t.Outlook(c), held)
		t.correctSegment(c, t.toldIn(published, events.Segments), held)
		switch {
		case t.correction == nil:
		case held:
			c.Note(rules.RulesCorrected, rules.Applied, "today's rules differ from what subscribers were told, so only the announced changes are forecast")
		default:
			c.Note(rules.RulesCorrected, rules.Applied, "subscribers were told %s and today's rules give %s; what they give holds from %s",
				told.Value, value, t.correction.Effective)
		}
		b.announce(t, c, rules.RulesCorrected)
		if t.nextChange() <= c.Today { // a corrected calendar may be in another day
			b.land(t)
		} else {
			b.reschedule(t, c)
		}
	}
}

func (t *track) correctSegment(c *rules.Context, told events.PublishedTopic, held bool) {
	sized, ok := t.Track.(rules.Sized)
	if !ok {
		return
	}
	t.segments = nil
	if _, ranked := sized.OpeningSegment(c); ranked || told.Sequence != 0 {
		t.segments = &announcedSegments{Changes: scheduleOf(told), Sequence: told.Sequence}
		t.segments.Correction = newCorrection(c, told, t.segmentByRules(c), sized.SegmentOutlook(c), held)
	}
}

// segmentByRules returns the segment that today's rules have in force, as a change to it.
func (t *track) segmentByRules(c *rules.Context) rules.Change {
	if status, _ := t.InForce(); status != rules.Member {
		return rules.Change{}
	}
	return rules.Change{Segment: t.Describe(c.Quiet()).Segment}
}

// toldIn picks the track's part of what was published. It is empty if there was no notice.
func (t *track) toldIn(published *events.Published, topic events.Topic) events.PublishedTopic {
	for _, told := range published.Topics {
		if told.Methodology == t.methodology.Name() && told.Topic == topic {
			return told
		}
	}
	return events.PublishedTopic{}
}

func scheduleOf(told events.PublishedTopic) []rules.Change {
	var changes []rules.Change
	last := rules.Change{Weight: told.Value, Segment: told.Segment}
	for _, c := range told.Scheduled {
		last = startingFrom(last, rules.Change{
			Day: c.Effective, Announced: c.Announced, Weight: c.Value, Segment: c.Segment, Reasons: c.Reasons, Causes: slices.Clone(c.Causes),
		})
		changes = append(changes, last)
	}
	return changes
}

// startingFrom returns a change as it follows another.
func startingFrom(before, change rules.Change) rules.Change {
	change.Previous, change.PreviousSegment = before.Weight, before.Segment
	return change
}

func sameValue(a, b rules.Change) bool { return a.Weight.Equal(b.Weight) && a.Segment == b.Segment }

// newCorrection returns nil if the rules agree with what was published on every day that is too near for notice.
func newCorrection(c *rules.Context, told events.PublishedTopic, inForce rules.Change, outlook []rules.Change, held bool) *correction {
	k := &correction{rules.Change{Weight: told.Value, Segment: told.Segment}, c.Announced, c.AfterNotice().Day(c.Quiet())}
	if held {
		k.Announced, k.Effective = calendar.Forever, calendar.Forever
	}
	same := func(a, b rules.Change) bool { return a.Day == b.Day && sameValue(a, b) }
	if sameValue(k.Published, inForce) && slices.EqualFunc(k.before(scheduleOf(told)), k.before(outlook), same) {
		return nil
	}
	return k
}

// before returns the changes that come before the correction's day.
func (k *correction) before(changes []rules.Change) []rules.Change {
	if i := slices.IndexFunc(changes, func(ch rules.Change) bool { return ch.Day >= k.Effective }); i >= 0 {
		return changes[:i]
	}
	return changes
}

// over returns the schedule that subscribers should have, given the rules' value in force and their outlook.
//
// A change that was announced for a day before the correction's goes ahead as announced if the rules have one on that
// day too, such as a split, if it brings their value, or if its day passed during an outage. The correction brings the rest.
func (k *correction) over(announced []rules.Change, inForce rules.Change, outlook []rules.Change) []rules.Change {
	var changes []rules.Change
	published := k.Published
	for _, change := range k.before(announced) {
		stands := change.Day <= k.Announced || onDay(outlook, change.Day) != nil || sameValue(change, valueOn(change.Day, inForce, outlook))
		if stands && !sameValue(change, published) {
			published = startingFrom(published, change)
			changes = append(changes, published)
		}
	}
	later := outlook[len(k.before(outlook)):]
	inForce = valueOn(k.Effective-1, inForce, outlook)
	if sameValue(published, inForce) || k.Effective == calendar.Forever {
		return append(changes, later...)
	}
	own := rules.Change{Day: k.Effective, Weight: inForce.Weight, Segment: inForce.Segment, Step: correctionStep}
	if len(later) > 0 && later[0].Day == k.Effective {
		own, later = later[0], later[1:]
	}
	if !sameValue(published, own) {
		own.Announced, own.Reasons = max(own.Announced, k.Announced), withCorrection(own.Reasons)
		changes = append(changes, startingFrom(published, own))
	}
	return append(changes, later...)
}

// valueOn returns the last change up to a day, or else the value in force.
func valueOn(day calendar.Day, inForce rules.Change, outlook []rules.Change) rules.Change {
	for _, change := range outlook {
		if change.Day <= day {
			inForce = change
		}
	}
	return inForce
}

func withCorrection(reasons []events.RuleCode) []events.RuleCode {
	if slices.Contains(reasons, rules.RulesCorrected.Code) {
		return reasons
	}
	return append([]events.RuleCode{rules.RulesCorrected.Code}, reasons...)
}

// markCorrected gives the reason rules-corrected to each change that a revision makes new or different, if one is
// taking over, and keeps that reason on a change for as long as it stands as it was announced.
func markCorrected(c *rules.Context, announced, outlook []rules.Change, takingOver bool) {
	for i := range outlook {
		change := &outlook[i]
		old := onDay(announced, change.Day)
		stands := old != nil && sameValue(*old, *change)
		switch {
		case stands && slices.Contains(old.Reasons, rules.RulesCorrected.Code):
			change.Reasons = withCorrection(change.Reasons)
		case takingOver && (!stands || !old.Previous.Equal(change.Previous) || old.PreviousSegment != change.PreviousSegment):
			change.Announced, change.Reasons = c.Announced, withCorrection(change.Reasons)
		}
	}
}

// land follows the announced changes that come into force today. It returns nil once the rules' own value holds.
func (k *correction) land(announced []rules.Change, today calendar.Day) *correction {
	if k == nil || today >= k.Effective {
		return nil
	}
	for _, change := range announced {
		if change.Day <= today {
			k.Published = rules.Change{Weight: change.Weight, Segment: change.Segment}
		}
	}
	return k
}

// next returns the next day on which the correction has something to put in force, or Forever.
func (k *correction) next(announced []rules.Change) calendar.Day {
	switch {
	case k == nil:
		return calendar.Forever
	case len(announced) > 0:
		return min(k.Effective, announced[0].Day)
	}
	return k.Effective
}

// nextChange returns the day of the track's next step or correction, or Forever.
func (t *track) nextChange() calendar.Day {
	day := min(t.NextStep(), t.correction.next(t.announced))
	if t.segments != nil {
		day = min(day, t.segments.Correction.next(t.segments.Changes))
	}
	return day
}

// published returns the weight or share count that subscribers have in force.
func (t *track) published() decimal.Decimal {
	if t.correction != nil {
		return t.correction.Published.Weight
	}
	_, value := t.InForce()
	return value
}

// publishedSegment returns the segment that subscribers have in force, given the one that today's rules have.
func (b *Book) publishedSegment(t *track, byRules events.Segment) events.Segment {
	if b.quoted != nil {
		if told := t.toldIn(b.quoted.Of(t.security.ID), events.Segments); told.Sequence != 0 {
			return told.Segment
		}
	} else if t.segments != nil && t.segments.Correction != nil {
		return t.segments.Correction.Published.Segment
	}
	return byRules
}

// publish puts what subscribers have in place of what today's rules give, and flags a position in which the two differ.
func (b *Book) publish(t *track, c *rules.Context, p *Position) {
	byRules := *p
	p.Weight, p.IndexShares, p.Segment = t.published(), t.shares.published(), b.publishedSegment(t, p.Segment)
	if b.quoted != nil {
		published := b.quoted.Of(t.security.ID)
		weight := t.toldIn(published, events.Weights)
		p.Weight, p.Since, p.IndexShares = weight.Value, weight.Since, t.toldIn(published, events.IndexShares).Value
	}
	switch {
	case p.Weight.Sign() > 0:
		p.Status = rules.Member
	case byRules.Weight.IsZero():
	case p.Since == 0:
		p.Status, p.Segment = rules.Candidate, ""
	default:
		p.Status, p.Segment = rules.Deleted, ""
	}
	const text = "%s was published under an earlier revision of the rules; today's rules give %s, and the workings here are theirs"
	switch {
	case !p.Weight.Equal(byRules.Weight):
		c.Note(rules.RulesCorrected, rules.Measured, "the weight of "+text, rules.Percent(p.Weight), rules.Percent(byRules.Weight))
	case !p.IndexShares.Equal(byRules.IndexShares):
		c.Note(rules.RulesCorrected, rules.Measured, "the count of index shares, "+text, p.IndexShares.String()+",", byRules.IndexShares)
	case p.Segment != byRules.Segment:
		c.Note(rules.RulesCorrected, rules.Measured, "the segment "+text, p.Segment.OrNone(), byRules.Segment.OrNone())
	default:
		return
	}
	p.Flags = append(p.Flags, rules.RulesCorrected.Code)
}

// schedule returns the coming changes of a topic that subscribers have been told of, given those that the fold has announced.
func (p *Prospect) schedule(topic events.Topic, announced []rules.Change) []rules.Change {
	if p.quoted != nil {
		return scheduleOf(p.track.toldIn(p.quoted.Of(p.track.security.ID), topic))
	}
	return slices.Clone(announced)
}
