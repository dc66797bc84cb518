package projections

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// rerun folds a track's history again up to now, in a book of its own. That has the facts which stand, each from the day on
// which it was known, and some retracted ones until their retraction. It takes today's calendars and parameters, and ranks no region.
func (b *Book) rerun(t *track, retracted []retraction) rules.Rerun {
	again := b.emptyCopy(t.methodology)
	now := b.clock
	if end := t.security.exchange.midnight; !now.Before(end) { // the day is ending, and its decisions are still to come
		now = end.Add(-time.Nanosecond)
	}
	for _, r := range b.recordsBehind(t.security, retracted) {
		if r.Recorded.After(now) {
			r.Recorded = now
		}
		again.Apply(r)
	}
	again.advance(now)
	c, track, found := peers{again}.Peer(t.methodology, t.security.ID)
	if !found { // its registration is retracted
		return rules.Rerun{Schedule: t.methodology.Follow(), Context: new(b.contextOf(t))}
	}
	if t.weights != nil {
		track = peers{again}.SharesOf(t.methodology, t.security.ID)
	}
	return rules.Rerun{Schedule: track, Context: c}
}

// emptyCopy returns a book with one of this one's methodologies, and its calendars, rates and thresholds.
// They are shared, because only a ranking writes to a methodology, and no region is complete in the copy.
func (b *Book) emptyCopy(m rules.Methodology) *Book {
	empty := emptyBook([]rules.Methodology{m}, b.actions)
	empty.settings, empty.alerts = b.settings, b.alerts
	for name, x := range b.exchanges {
		empty.exchanges[name] = &exchange{name: name, calendar: x.calendar, agenda: map[calendar.Day][]agendaEntry{}}
	}
	empty.isRerun = true
	empty.market.Timelines = maps.Clone(b.market.Timelines)
	maps.DeleteFunc(empty.market.Timelines, func(topic facts.Topic, _ facts.Timeline) bool {
		return topic.Type == (&events.RegionCompleted{}).Type() || topic.Type.Scope() == events.OfCountry
	})
	return empty
}

// recordsBehind writes out the part of the log on which a security's standing rests.
func (b *Book) recordsBehind(s *security, retracted []retraction) []*events.Record {
	var records []*events.Record
	var named []*security
	for _, r := range retracted {
		start := startInUTC
		if of := b.securities[r.Security]; of != nil {
			named, start = append(append(named, of), b.linesAndNamed(of, r.Fact)...), of.exchange.calendar.Start
		}
		target := events.Target{Seq: r.Fact.Seq, Type: r.Fact.Data.Type(), Subject: r.Subject}
		records = append(records, recordOf(r.Subject, r.Fact, start), &events.Record{
			Seq: r.By, Kind: events.RecordAccepted, Recorded: start(r.On), Event: &events.Event{Data: &events.EventRetracted{}}, Retracts: &target,
		})
	}
	for _, tied := range b.tiedTo(append(named, s)) {
		for f := range tied.History() {
			r := recordOf(string(tied.ID), f, tied.exchange.calendar.Start)
			records = append(records, r)
			if tied.IsConfirmed(f.Seq) {
				records = append(records, &events.Record{
					Seq: f.Seq, Kind: events.RecordAccepted, Recorded: r.Recorded, Event: &events.Event{Data: &events.EventConfirmed{}},
					Confirms: &events.Target{Seq: f.Seq, Type: f.Data.Type(), Subject: string(tied.ID)},
				})
			}
		}
		for holder, f := range tied.classifications() {
			records = append(records, recordOf(holder, f, tied.exchange.calendar.Start))
		}
	}
	for topic, timeline := range b.market.Timelines {
		if topic.Type.Scope() == events.OfCountry {
			for _, f := range timeline {
				records = append(records, recordOf(topic.Subject, f, startInUTC))
			}
		}
	}
	slices.SortStableFunc(records, func(x, y *events.Record) int { return cmp.Compare(x.Seq, y.Seq) })
	return records
}

// classifications yields those of a security's holders, each with the holder's name as the security's registers spell it.
func (s *security) classifications() iter.Seq2[string, facts.Fact] {
	return func(yield func(string, facts.Fact) bool) {
		for _, holder := range slices.Sorted(maps.Keys(s.Classified)) {
			for _, f := range s.Classified[holder] {
				if !yield(string(holder), f) {
					return
				}
			}
		}
	}
}

// recordOf states a fact as a record of the first instant of its day. The rules read only days, and the order of the log.
func recordOf(subject string, f facts.Fact, start func(calendar.Day) time.Time) *events.Record {
	known := start(f.Known)
	e := &events.Event{Subject: subject, Time: known, Effective: f.Effective, Data: f.Data}
	return &events.Record{Seq: f.Seq, Kind: events.RecordAccepted, Recorded: known, Event: e}
}

func startInUTC(day calendar.Day) time.Time { return day.UTC() }

// tiedTo returns some securities and all that their companies and events tie them to, in order of registration.
func (b *Book) tiedTo(queue []*security) []*security {
	tied := map[*security]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		s := queue[0]
		if tied[s] {
			continue
		}
		tied[s] = true
		for _, f := range append(slices.Clone(s.Actions), s.Listed) {
			queue = append(queue, b.linesAndNamed(s, f)...)
		}
		for _, f := range s.Received {
			states := func(from *security) bool {
				return slices.ContainsFunc(from.Actions, func(action facts.Fact) bool { return action.Seq == f.Seq })
			}
			if i := slices.IndexFunc(b.registered, states); i >= 0 {
				queue = append(queue, b.registered[i])
			}
		}
	}
	return slices.SortedFunc(maps.Keys(tied), func(x, y *security) int { return cmp.Compare(x.number, y.number) })
}

// linesAndNamed returns the other lines of a security's company, and the securities that one of its facts names.
func (b *Book) linesAndNamed(s *security, f facts.Fact) []*security {
	var others []*security
	b.forOtherLines(s, func(line *security) { others = append(others, line) })
	ids := counterparties(f)
	if ipo, ok := f.Data.(*events.IPOListed); ok {
		ids = append(ids, ipo.Predecessor)
	}
	for _, id := range ids {
		if other := b.securities[id]; other != nil {
			others = append(others, other)
		}
	}
	return others
}
