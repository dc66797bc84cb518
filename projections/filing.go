package projections

import (
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// setAside is the rule by which a report that is in doubt does not count.
var setAside = rules.Rule{Code: "set-aside"}

// noteArrival keeps what a rerun needs to file an event again as it was filed now.
func (s *security) noteArrival(seq events.Seq, e *events.Event, recorded time.Time) {
	if !facts.IsDaily(e.Data) && !comesInBulk(e.Type()) {
		s.Arrivals = append(s.Arrivals, facts.Arrival{Seq: seq, Recorded: recorded, Published: s.exchange.dayAt(e.Time)})
	}
}

// file files a fact that is no daily figure, and tells the tracks what counts because of it and what has stopped counting.
// The fact is missing from any cut-off before since.
func (b *Book) file(s *security, f facts.Fact, published, since calendar.Day) {
	today, lists := s.exchange.today, len(s.StatedLines)
	if moved := s.File(f, published, since, b.alerts.Tolerance(today)); moved.Data != nil {
		for _, line := range append(b.retractFromCounterparties(s, moved, facts.Fact{}), s) {
			b.withdraw(line, moved.Seq, string(f.Data.Type()), "the action's day moves from "+moved.Effective.String()+" to "+f.Effective.String())
			b.amendRestorations(line)
		}
	}
	if aside, doubted := s.doubts(f.Seq); doubted {
		for _, t := range s.tracks {
			c := b.begin(t, rules.Entry{Occasion: rules.OnEvent, Title: string(f.Data.Type())})
			c.Note(setAside, rules.NoChange, "another report says nearly the same or the opposite, so this one counts only if it is confirmed")
			c.Cite(f.Seq, aside.Of)
		}
		return
	}
	f.Known = today
	if _, whole := f.Data.(*events.RegisterReported); whole {
		b.matchHolders(s, s.StatedHolders(lists), true) // the lines that it repeats have been matched
	} else {
		b.matchHolders(s, facts.HoldersIn(f.Data), false)
	}
	b.learn(s, f)
	b.forward(s, f)
}

// doubts returns a record's report if it is set aside for any reason but that it repeats another exactly.
func (s *security) doubts(seq events.Seq) (facts.Aside, bool) {
	aside, found := s.SetAside(seq)
	return aside, found && aside.Why != facts.Repeats
}

// fileWaited files the facts that waited for a security, of which no track has heard, and returns those that are in no doubt.
func (b *Book) fileWaited(s *security, waited []facts.Fact) []facts.Fact {
	published := map[events.Seq]calendar.Day{}
	for _, w := range b.waiting[s.ID] {
		published[w.Seq] = s.exchange.dayAt(w.Event.Time)
		if w.Confirmed {
			s.Confirm(w.Seq)
		}
	}
	for _, f := range waited {
		s.File(f, published[f.Seq], 0, b.alerts.Tolerance(s.exchange.today))
	}
	for _, seq := range s.Confirmed {
		s.Confirm(seq) // again, to settle what was set aside because of it
	}
	delete(b.waiting, s.ID)
	return slices.DeleteFunc(waited, func(f facts.Fact) bool {
		_, doubted := s.doubts(f.Seq)
		return doubted
	})
}

// refile judges again the reports that a retraction or a confirmation has freed.
func (b *Book) refile(s *security, freed []facts.Aside, since calendar.Day) {
	for _, aside := range freed {
		b.file(s, aside.Fact, aside.Published, since)
	}
}

func (b *Book) confirm(target events.Target) {
	id := events.SecurityID(target.Subject)
	if s := b.securities[id]; s != nil {
		s.Arrivals = append(s.Arrivals, facts.Arrival{Seq: b.applying, Recorded: b.clock, Confirms: target.Seq})
		b.refile(s, s.Confirm(target.Seq), s.exchange.today)
		return
	}
	if i := slices.IndexFunc(b.waiting[id], func(w waitingEvent) bool { return w.Seq == target.Seq }); i >= 0 {
		b.waiting[id][i].Confirmed = true
	}
}

// withdraw tells a security's tracks that a record no longer counts, and why.
func (b *Book) withdraw(s *security, seq events.Seq, title, why string) {
	for t := range s.allTracks() {
		c := b.begin(t, rules.Entry{Occasion: rules.OnEvent, Title: title})
		c.Note(rules.Retraction, rules.Applied, "%s", why)
		c.Cite(seq)
		t.Retract(c, seq)
		reopen(t, c)
		b.finishCall(t, c, true)
	}
}
