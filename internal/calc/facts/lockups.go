package facts

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/names"
)

// A Lockup is a lock-up or retention incentive as it stands in a view.
type Lockup struct {
	ID      events.LockupID
	Holder  events.HolderID
	Shares  exact.Fraction // in the view's shares
	Expires calendar.Day   // zero while no date is known
	Expired bool           // its expiry date counts in the view
	Seq     events.Seq     // the record that last set its terms
}

// LockupsIn returns the lock-ups that have started in a view, expired ones too.
func (s *Security) LockupsIn(v AsOf) []Lockup {
	if len(s.Lockups) == 0 {
		return nil
	}
	var lockups []Lockup
	places := map[events.LockupID]int{}
	// An expiry date replaces the earlier one as soon as it is known, also when it lies ahead.
	for f := range All[events.Data](s.Lockups, AsOf{v.Known, calendar.Forever}) {
		switch data := f.Data.(type) {
		case *events.LockupStarted:
			if !v.Counts(f.Stamp) {
				continue
			}
			id := s.countsAs(data.ID)
			if _, restated := places[id]; !restated {
				places[id], lockups = len(lockups), append(lockups, Lockup{})
			}
			shares := exact.Int(data.Shares).Mul(s.SplitFactor(f.Effective, v))
			lockups[places[id]] = Lockup{ID: id, Holder: data.Holder, Shares: shares, Expires: data.Expires, Seq: f.Seq}
		case *events.LockupExpired:
			if i, started := places[s.countsAs(data.Lockup)]; started {
				lockups[i].Expires, lockups[i].Seq = f.Effective, f.Seq
			}
		}
	}
	for i := range lockups {
		lockups[i].Expired = lockups[i].Expires != 0 && lockups[i].Expires <= v.Effective
	}
	return lockups
}

// ExpiredBetween returns the lock-ups whose expiry counts in a view and did not in an earlier one.
func (s *Security) ExpiredBetween(earlier, v AsOf) []Lockup {
	now := slices.DeleteFunc(s.LockupsIn(v), func(l Lockup) bool { return !l.Expired })
	if len(now) == 0 {
		return nil
	}
	already := map[events.LockupID]bool{}
	for _, l := range s.LockupsIn(earlier) {
		already[l.ID] = l.Expired
	}
	return slices.DeleteFunc(now, func(l Lockup) bool { return already[l.ID] })
}

// countsAs returns the id under which a lock-up counts: its own, unless it repeats another.
func (s *Security) countsAs(id events.LockupID) events.LockupID {
	for _, aside := range s.Aside {
		if started, ok := aside.Data.(*events.LockupStarted); ok && started.ID == id {
			return aside.Lockup
		}
	}
	return id
}

// HasLockup reports whether a lock-up with an id was ever reported.
func (s *Security) HasLockup(id events.LockupID) bool {
	id = s.countsAs(id)
	return slices.ContainsFunc(s.Lockups, func(f Fact) bool {
		started, ok := f.Data.(*events.LockupStarted)
		return ok && started.ID == id
	})
}

// judgeLockup sets a lock-up with a new id aside if another binds as many shares of the same holder until the same day.
// Where one has no expiry date, they must have started together. Tranches with different dates are different lock-ups.
func (s *Security) judgeLockup(report *Aside, lockup *events.LockupStarted, t Tolerance) {
	if !s.mayBeLocked(lockup.Holder) {
		return
	}
	for other := range All[*events.LockupStarted](s.Lockups, Everything) {
		theirs := other.Data
		if (theirs.Kind == events.Incentive) != (lockup.Kind == events.Incentive) {
			continue
		}
		apart := daysApart(theirs.Expires, lockup.Expires)
		if theirs.Expires == 0 || lockup.Expires == 0 {
			apart = daysApart(other.Effective, report.Effective)
		}
		alike := apart <= t.RepeatDays && t.Near(exact.Int(theirs.Shares), exact.Int(lockup.Shares))
		if alike && names.KeyOf(theirs.Holder) == names.KeyOf(lockup.Holder) && !s.HasLockup(lockup.ID) {
			report.Why, report.Of, report.Lockup = Resembles, other.Seq, s.countsAs(theirs.ID)
			return
		}
	}
}

// mayBeLocked reports false if a security has many lock-ups and none of them was ever this holder's.
func (s *Security) mayBeLocked(holder events.HolderID) bool {
	const many = 32
	if s.lockedHolders == nil {
		if len(s.Lockups) < many {
			return true
		}
		s.lockedHolders = map[names.Key]bool{}
		for started := range All[*events.LockupStarted](s.Lockups, Everything) {
			s.noteLocked(started.Data)
		}
	}
	return s.lockedHolders[names.KeyOf(holder)]
}

func (s *Security) noteLocked(data events.Data) {
	if started, ok := data.(*events.LockupStarted); ok && s.lockedHolders != nil {
		s.lockedHolders[names.KeyOf(started.Holder)] = true
	}
}
