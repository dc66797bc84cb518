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

// rerun folds a track's history again up to now, in a book of its own. That has the facts which stand, each as
// it arrived, and some retracted ones until their retraction. It takes today's calendars and parameters, and ranks no region.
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
		record := recordOf(r.Subject, r.Fact, startInUTC)
		if of := b.securities[r.Security]; of != nil {
			named, record = append(append(named, of), b.linesAndNamed(of, r.Fact)...), of.recordOf(r.Subject, r.Fact)
		}
		records = append(records, record, &events.Record{
			Seq: r.By, Kind: events.RecordAccepted, Recorded: r.At, Event: &events.Event{Data: &events.EventRetracted{}},
			Retracts: &events.Target{Seq: r.Fact.Seq, Type: r.Fact.Data.Type(), Subject: r.Subject},
		})
	}
	for _, tied := range b.tiedTo(append(named, s)) {
		records = append(records, tied.records()...)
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

// records writes out a security's facts that stand, and its confirmations.
func (s *security) records() (records []*events.Record) {
	for f := range s.History() {
		records = append(records, s.recordOf(string(s.ID), f))
	}
	for holder, f := range s.classifications() {
		records = append(records, s.recordOf(holder, f))
	}
	for _, a := range s.Arrivals {
		if a.Confirms != 0 {
			records = append(records, &events.Record{
				Seq: a.Seq, Kind: events.RecordAccepted, Recorded: a.Recorded, Event: &events.Event{Data: &events.EventConfirmed{}},
				Confirms: &events.Target{Seq: a.Confirms, Subject: string(s.ID)},
			})
		}
	}
	return records
}

// recordOf states one of a security's facts as the record that brought it.
func (s *security) recordOf(subject string, f facts.Fact) *events.Record {
	start := s.exchange.calendar.Start
	r := recordOf(subject, f, start)
	if a, kept := s.ArrivalOf(f.Seq); kept {
		r.Recorded, r.Event.Time = a.Recorded, start(a.Published)
	}
	return r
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

// recordOf states a fact as a record of the first instant of its day.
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
		for _, id := range s.Senders {
			queue = append(queue, b.securities[id])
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
