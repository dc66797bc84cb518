package facts

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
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
			if _, restated := places[data.ID]; !restated {
				places[data.ID], lockups = len(lockups), append(lockups, Lockup{})
			}
			shares := exact.Int(data.Shares).Mul(s.SplitFactor(f.Effective, v))
			lockups[places[data.ID]] = Lockup{ID: data.ID, Holder: data.Holder, Shares: shares, Expires: data.Expires, Seq: f.Seq}
		case *events.LockupExpired:
			if i, started := places[data.Lockup]; started {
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
