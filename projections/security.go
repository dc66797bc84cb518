package projections

import (
	"cmp"
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A security is one set of facts and its tracks, one for each of its methodologies.
type security struct {
	exchange *exchange
	// listening is what the tracks listen for, if they have been asked since the last call into them.
	listening rules.Listening
	asked     bool
	facts.Security
	tracks []*track
	number int
	// unsettled holds the retractions that wait for a review, by the number of the track.
	unsettled map[int]*unsettled
}

// A waitingEvent came before its security's registration, and so before its days could be counted.
type waitingEvent struct {
	Seq       events.Seq
	Recorded  time.Time
	Event     *events.Event
	Confirmed bool
}

func (b *Book) applyToSecurity(r *events.Record) {
	e, id := r.Event, events.SecurityID(r.Event.Subject)
	if listing := events.ListingOf(e.Data); listing != nil {
		b.register(r, listing)
		return
	}
	if b.checksOnly && facts.IsDaily(e.Data) {
		return
	}
	s := b.securities[id]
	if s == nil {
		b.waiting[id] = append(b.waiting[id], waitingEvent{Seq: r.Seq, Recorded: r.Recorded, Event: new(*e)}) // the caller may use e again
		b.effect.Waiting = true
		return
	}
	published := s.exchange.dayAt(e.Time)
	f := newFact(r.Seq, e, s.exchange.today, published)
	if !facts.IsDaily(f.Data) {
		s.noteArrival(r.Seq, e, b.clock)
		b.file(s, f, published, f.Known)
		return
	}
	s.Add(f)
	if b.listens(s, f) {
		b.learn(s, f)
	}
}

// forward passes a fact on to the other securities that it bears on.
func (b *Book) forward(s *security, f facts.Fact) {
	b.forwardToCounterparties(s, f)
	for _, id := range counterparties(f) {
		if other := b.securities[id]; other != nil {
			b.amendRestorations(other)
		}
	}
	if limit, ok := f.Data.(*events.FOLChanged); ok && limit.Scope == events.PerCompany {
		b.forOtherLines(s, func(line *security) { b.learn(line, f) })
	}
}

func (b *Book) forOtherLines(s *security, do func(*security)) {
	for _, line := range s.Lines() {
		if line.ID != s.ID {
			do(b.securities[line.ID])
		}
	}
}

func (b *Book) learn(s *security, f facts.Fact) {
	daily := facts.IsDaily(f.Data)
	for _, t := range s.tracks {
		b.learnOn(t, f, !daily)
		if !daily {
			b.learnOn(t.shares, f, true)
		}
	}
	if len(s.unsettled) > 0 && !comesInBulk(f.Data.Type()) {
		b.amendRestorations(s)
	}
}

func (b *Book) learnOn(t *track, f facts.Fact, replan bool) {
	c := b.begin(t, rules.Entry{Occasion: rules.OnEvent, Title: string(f.Data.Type())})
	reopen(t, c)
	deliver(t, c, f)
	b.finishCall(t, c, replan)
}

// reopen brings an opening weight that is still to come up to date.
func reopen(t *track, c *rules.Context) {
	if day := t.OpeningDay(); day != 0 && c.Registered(facts.Everything) {
		t.Open(c, day)
	}
}

func deliver(t *track, c *rules.Context, f facts.Fact) {
	if _, delisted := f.Data.(*events.SecurityDelisted); delisted {
		t.Delist(c, f)
	}
	if d, ours := c.DecisionIn(f); ours && d.Data.Action == events.Set && t.weights == nil {
		t.Set(c, d)
	}
	t.Learn(c, f)
	if !facts.IsDaily(f.Data) && t.weights == nil {
		t.Rescreen(c)
	}
}

// register starts a security, or corrects one whose registration was retracted.
func (b *Book) register(r *events.Record, listing *events.Listing) {
	id, x := events.SecurityID(r.Event.Subject), b.exchange(listing.Calendar)
	s := b.securities[id]
	if x.calendar == nil || (s != nil && s.Listed.Data != nil) {
		return // Check prevents this, unless a restatement or a what-if has reordered the events
	}
	if s == nil {
		s = &security{Security: facts.Security{ID: id}, number: len(b.registered)}
		b.securities[id], b.registered = s, append(b.registered, s)
	}
	if s.exchange != x {
		b.list(s, x)
	}
	s.Join(b.company(listing.Company))
	listed := newFact(r.Seq, r.Event, x.today, x.dayAt(r.Event.Time))
	s.Add(listed)
	waited := b.release(s)
	s.noteArrival(r.Seq, r.Event, b.clock)
	if b.checksOnly {
		return
	}
	b.matchAllHolders(s)
	b.follow(s, listing.Methodologies)
	if s.SpeaksForCompany {
		b.forOtherLines(s, func(line *security) { line.asked = false })
	}

	registration, _ := r.Event.Data.(*events.SecurityRegistered)
	for _, t := range s.tracks {
		status, _ := t.InForce()
		b.start(t, waited, status != rules.Member && registration != nil && registration.IsMember())
		b.start(t.shares, waited, status != rules.Member)
	}
	for _, f := range waited {
		b.forward(s, f)
	}
	b.receiveAwaited(s)
}

// start tells a track of its security's registration, and of the facts that waited for it.
func (b *Book) start(t *track, waited []facts.Fact, opens bool) {
	listed := t.security.Listed
	c := b.begin(t, rules.Entry{Occasion: rules.OnEvent, Title: string(listed.Data.Type())})
	if opens && c.Registered(facts.Everything) {
		t.Open(c, max(listed.Effective, c.Announced))
	}
	if registration, ok := listed.Data.(*events.SecurityRegistered); ok {
		t.Reinstate(c, registration)
	}
	t.Learn(c, listed)
	c.Waited = true
	for _, f := range waited {
		deliver(t, c, f)
	}
	t.dueOn = 0 // a corrected registration may have moved the security to another exchange's agenda
	b.finishCall(t, c, true)
}

// release files the events that waited for a security, on top of its registration.
func (b *Book) release(s *security) []facts.Fact {
	var waited []facts.Fact
	for _, w := range b.waiting[s.ID] {
		f := newFact(w.Seq, w.Event, s.exchange.dayAt(w.Recorded), s.exchange.dayAt(w.Event.Time))
		f.Rank = max(f.Rank, s.Listed.Rank)
		waited = append(waited, f)
		s.noteArrival(w.Seq, w.Event, w.Recorded)
		if w.Confirmed {
			s.Arrivals = append(s.Arrivals, facts.Arrival{Seq: w.Seq, Recorded: w.Recorded, Confirms: w.Seq})
		}
	}
	slices.SortStableFunc(waited, func(a, b facts.Fact) int { return cmp.Compare(a.Effective, b.Effective) })
	return b.fileWaited(s, waited)
}

func (b *Book) follow(s *security, names []events.Methodology) {
	for _, name := range names {
		followed := slices.ContainsFunc(s.tracks, func(t *track) bool { return t.methodology.Name() == name })
		if m := b.methodology(name); m != nil && !followed {
			t := &track{Track: m.Follow(), security: s, methodology: m, number: 2 * len(s.tracks)}
			if b.explained[s.ID] {
				t.trace = &rules.Trace{}
			}
			t.shares = &track{Track: b.actions[name].Follow(), security: s, methodology: m, number: t.number + 1, weights: t, trace: t.trace}
			s.tracks = append(s.tracks, t)
		}
	}
}

func (b *Book) methodology(name events.Methodology) rules.Methodology {
	if i := slices.IndexFunc(b.methodologies, func(m rules.Methodology) bool { return m.Name() == name }); i >= 0 {
		return b.methodologies[i]
	}
	return nil
}

func (b *Book) company(id events.CompanyID) *facts.Company {
	if id != "" && b.companies[id] == nil {
		b.companies[id] = &facts.Company{}
	}
	return b.companies[id]
}

func (b *Book) retractFromSecurity(target events.Target) {
	id := events.SecurityID(target.Subject)
	s := b.securities[id]
	if s == nil {
		b.waiting[id] = slices.DeleteFunc(b.waiting[id], func(w waitingEvent) bool { return w.Seq == target.Seq })
		if len(b.waiting[id]) == 0 {
			delete(b.waiting, id)
		}
		return
	}
	b.noteRetraction(s, target)
	action, repeat := s.Action(target.Seq)
	s.Retract(target.Seq)
	others := b.retractFromCounterparties(s, action, repeat)
	if repeat.Data != nil {
		b.handOver(append(others, s), action, repeat)
		return
	}
	withdraw := func(line *security) {
		b.withdraw(line, target.Seq, "event.retracted", "the "+string(target.Type)+" event no longer counts; what is in force stays until a review")
	}
	withdraw(s)
	for _, other := range others {
		withdraw(other)
	}
	if target.Type == (&events.FOLChanged{}).Type() {
		b.forOtherLines(s, func(line *security) {
			withdraw(line)
			others = append(others, line)
		})
	}
	if target.Type == (&events.SharesChanged{}).Type() || target.Type == (&events.RegisterReported{}).Type() {
		for _, seq := range s.Rejudge(target.Seq, b.alerts.Tolerance(s.exchange.today)) {
			b.withdraw(s, seq, "event.retracted", "without that count of shares, the buy-back is one deal with another report of it")
		}
	}
	b.refile(s, s.Release(target.Seq), 0) // without the event, they would have counted as they came
	if !comesInBulk(target.Type) {
		b.amendRestorations(append(others, s)...)
	}
}
