package projections

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A retracted event may have left a cut, a deletion, a ban or a wait behind it. No rule knows how to take those back.
// Instead, the security's next review runs its history again without the event, and starts from the standing that results.

// A retraction is a fact that has stopped counting.
type retraction struct {
	// Subject is the event's. Security is the one that held the fact, and is empty for a fact about a country.
	Subject  string
	Security events.SecurityID
	Fact     facts.Fact
	// By is the retraction's own record, and On the day on which it was known.
	By events.Seq
	On calendar.Day
}

// unsettled holds the retractions that a track's next review must put right, in log order.
type unsettled struct {
	Retractions []retraction
	// Review has scheduled the restoration, if one is to come. It undoes the first Undone of the retractions.
	Review rules.Review
	Undone int
}

// noteRetraction keeps a fact that is about to be retracted for the next review of each security that it may have moved.
func (b *Book) noteRetraction(s *security, target events.Target) {
	note := func(subject string, f facts.Fact) {
		for _, moved := range b.withSuccessors(append(b.linesAndNamed(s, f), s)) {
			for t := range moved.allTracks() {
				t.keep(retraction{subject, s.ID, f, b.applying, s.exchange.today})
			}
		}
	}
	if f, found := s.Stated(target); found {
		note(string(s.ID), f)
	}
	for holder, f := range s.classifications() {
		if f.Seq == target.Seq {
			note(holder, f)
		}
	}
}

// withSuccessors adds the securities that took shares or a weight from any of these, in a spin-off, takeover or conversion.
func (b *Book) withSuccessors(securities []*security) []*security {
	for i := 0; i < len(securities); i++ {
		for _, f := range securities[i].Actions {
			for _, id := range counterparties(f) {
				if other := b.securities[id]; other != nil && !slices.Contains(securities, other) {
					securities = append(securities, other)
				}
			}
		}
	}
	return securities
}

// inheritRetractions hands a security those that another has yet to put right, because it takes shares or a weight from that one.
func (s *security) inheritRetractions(from *security) {
	for source := range from.allTracks() {
		u := source.unsettled()
		if u == nil {
			continue
		}
		for t := range s.allTracks() {
			if t.methodology != source.methodology {
				continue
			}
			for _, r := range u.Retractions {
				if own := t.unsettled(); own == nil || !slices.ContainsFunc(own.Retractions, r.isSame) {
					t.keep(r)
				}
			}
		}
	}
}

func (r retraction) isSame(other retraction) bool {
	return r.By == other.By && r.Subject == other.Subject
}

// noteCountryRetraction keeps a country's class that is about to be retracted for the next review of each of its securities.
func (b *Book) noteCountryRetraction(target events.Target) {
	for _, f := range facts.About[*events.CountryClassified](&b.market, target.Subject) {
		if f.Seq != target.Seq {
			continue
		}
		for t := range b.tracksIn(target.Subject) {
			t.keep(retraction{target.Subject, "", f, b.applying, calendar.DayOf(b.clock.UTC())})
		}
	}
}

func (t *track) keep(r retraction) {
	s := t.security
	if s.unsettled == nil {
		s.unsettled = map[int]*unsettled{}
	}
	if s.unsettled[t.number] == nil {
		s.unsettled[t.number] = &unsettled{}
	}
	// An action may name another line of its own company, which then hears of it twice.
	kept := s.unsettled[t.number].Retractions
	if n := len(kept); n == 0 || !r.isSame(kept[n-1]) {
		s.unsettled[t.number].Retractions = append(kept, r)
	}
}

// unsettled returns the retractions that a track has yet to put right, or nil.
func (t *track) unsettled() *unsettled {
	return t.security.unsettled[t.number]
}

// restore runs before a day's decisions. If they are a review's, it makes the review start from the standing without the retracted events.
func (b *Book) restore(t *track, c *rules.Context) {
	u := t.unsettled()
	if u == nil || t.RestorationDay() != 0 || !c.Registered(facts.Everything) {
		return
	}
	// Index shares are looked at again at review after review. If each rerun did that too, the work would double with every review.
	if t.weights != nil && b.isRerun {
		return
	}
	review := t.methodology.Timetable(c.Quiet(), c.Today+1)
	if review.Announced != c.Today {
		return
	}
	causes := make([]events.Seq, len(u.Retractions))
	for i, r := range u.Retractions {
		causes[i] = r.By
	}
	with := func() rules.Rerun { return b.rerun(t, u.Retractions) }
	without := func() rules.Rerun { return b.rerun(t, nil) }
	var remains bool
	if t.weights != nil {
		remains = t.weights.actions().Reconsider(c, review, with, without, causes)
	} else {
		u.Review, u.Undone = review, len(u.Retractions)
		remains = t.Restore(c, review, with(), without(), causes)
	}
	if !remains {
		delete(t.security.unsettled, t.number)
	}
}

// comesInBulk reports whether a fact is of a kind that comes by the hundred, and moves no standing before a review.
func comesInBulk(data events.Data) bool {
	switch data.(type) {
	case *events.PriceClosed, *events.HoldingChanged, *events.HolderClassified:
		return true
	}
	return false
}

func (b *Book) amendRestorations(s *security) {
	for _, t := range s.tracks {
		b.amendRestoration(t)
	}
}

// amendRestoration takes in what has happened since the review, so that the restoration does not undo it.
func (b *Book) amendRestoration(t *track) {
	if t.weights != nil { // a corporate action may have changed the weight
		t = t.weights
	}
	if u := t.unsettled(); u != nil && t.RestorationDay() != 0 {
		t.AmendRestoration(u.Review, b.rerun(t, u.Retractions[u.Undone:]))
		b.finishCall(t, new(b.contextOf(t)), false)
	}
}

// settle forgets the retractions whose restoration lands today. If it was withdrawn, as by a freeze, the next review tries again.
func (t *track) settle(today calendar.Day) {
	u := t.unsettled()
	if u == nil || t.RestorationDay() != today {
		return
	}
	if u.Retractions = slices.Delete(u.Retractions, 0, u.Undone); len(u.Retractions) == 0 {
		delete(t.security.unsettled, t.number)
	}
}
