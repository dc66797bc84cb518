package projections

import (
	"cmp"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A retracted event may have left a cut, a deletion, a ban or a wait behind it. No rule knows how to take those back.
// Instead, the security's next review runs its history again without the event, and starts from the standing that results.
// Such a rerun puts no retraction right itself, or the work would double with each review that one has to wait.

// A retraction is a fact that has stopped counting.
type retraction struct {
	// Subject is the event's. Security is the one that held the fact, and is empty for a fact about a country.
	Subject  string
	Security events.SecurityID
	Fact     facts.Fact
	// By is the retraction's own record, and At the instant at which it was known.
	By events.Seq
	At time.Time
}

// unsettled holds the retractions that a track's next review must put right, in log order.
type unsettled struct {
	Retractions []retraction
	// Review has scheduled the restoration, if one is to come. It undoes the retractions up to the record UpTo.
	Review rules.Review
	UpTo   events.Seq
}

// later returns the retractions that came too late for the restoration.
func (u *unsettled) later() []retraction {
	return slices.DeleteFunc(slices.Clone(u.Retractions), func(r retraction) bool { return r.By <= u.UpTo })
}

// noteRetraction keeps a fact that is about to be retracted for the next review of each security that it may have moved.
func (b *Book) noteRetraction(s *security, target events.Target) {
	if b.isRerun {
		return
	}
	note := func(subject string, f facts.Fact) {
		for _, moved := range b.withSuccessors(append(b.linesAndNamed(s, f), s)) {
			for t := range moved.allTracks() {
				t.keep(retraction{subject, s.ID, f, b.applying, b.clock})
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
	seen := map[*security]bool{}
	for _, s := range securities {
		seen[s] = true
	}
	for i := 0; i < len(securities); i++ {
		for _, f := range securities[i].Actions {
			for _, id := range counterparties(f) {
				if other := b.securities[id]; other != nil && !seen[other] {
					securities, seen[other] = append(securities, other), true
				}
			}
		}
	}
	return securities
}

// inheritRetractions hands a security those that another has yet to put right, because it takes shares or a weight from that one.
func (s *security) inheritRetractions(from *security) {
	for source := range from.allTracks() {
		for t := range s.allTracks() {
			if u := source.unsettled(); u != nil && t.methodology == source.methodology {
				t.keep(u.Retractions...)
			}
		}
	}
}

// noteCountryRetraction keeps a country's class that is about to be retracted for the next review of each of its securities.
func (b *Book) noteCountryRetraction(target events.Target) {
	for _, f := range facts.About[*events.CountryClassified](&b.market, target.Subject) {
		if f.Seq != target.Seq || b.isRerun {
			continue
		}
		for t := range b.tracksIn(target.Subject) {
			t.keep(retraction{target.Subject, "", f, b.applying, b.clock})
		}
	}
}

// keep adds the retractions that a track does not hold yet. It may hear of one by several ties.
func (t *track) keep(retractions ...retraction) {
	s := t.security
	if s.unsettled == nil {
		s.unsettled = map[int]*unsettled{}
	}
	if s.unsettled[t.number] == nil {
		s.unsettled[t.number] = &unsettled{}
	}
	u := s.unsettled[t.number]
	for _, r := range retractions {
		if i, held := slices.BinarySearchFunc(u.Retractions, r, retraction.compare); !held {
			u.Retractions = slices.Insert(u.Retractions, i, r)
		}
	}
}

func (r retraction) compare(other retraction) int {
	return cmp.Or(cmp.Compare(r.By, other.By), cmp.Compare(r.Subject, other.Subject))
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
		u.Review, u.UpTo = review, causes[len(causes)-1]
		remains = t.Restore(c, review, with(), without(), causes)
	}
	if !remains {
		delete(t.security.unsettled, t.number)
	}
}

// comesInBulk reports whether a fact is of a kind that comes by the hundred, and moves no standing before a review.
func comesInBulk(t events.Type) bool {
	switch t {
	case (&events.PriceClosed{}).Type(), (&events.HoldingChanged{}).Type(), (&events.HolderClassified{}).Type():
		return true
	}
	return false
}

func (b *Book) amendRestorations(securities ...*security) {
	for _, s := range securities {
		for _, t := range s.tracks {
			b.amendRestoration(t)
		}
	}
}

// amendRestoration takes in what has happened since the review, so that the restoration does not undo it.
func (b *Book) amendRestoration(t *track) {
	if t.weights != nil { // a corporate action may have changed the weight
		t = t.weights
	}
	if u := t.unsettled(); u != nil && t.RestorationDay() != 0 {
		t.AmendRestoration(u.Review, b.rerun(t, u.later()))
		b.finishCall(t, new(b.contextOf(t)), false)
	}
}

// settle forgets the retractions whose restoration lands today. If it was withdrawn, as by a freeze, the next review tries again.
func (t *track) settle(today calendar.Day) {
	u := t.unsettled()
	if u == nil || t.RestorationDay() != today {
		return
	}
	if u.Retractions = u.later(); len(u.Retractions) == 0 {
		delete(t.security.unsettled, t.number)
	}
}
