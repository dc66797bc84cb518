package facts

import (
	"cmp"
	"slices"
	"sort"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// A Why is the reason for which a report is set aside.
type Why uint8

// The reasons.
const (
	// Repeats says that another report states exactly the same, so there is nothing to doubt.
	Repeats Why = iota + 1
	// Resembles says that another states it for a nearby day, with rounded terms, as another type or under another id.
	Resembles
	// Moved says that a later report gives the action another day.
	Moved
	// Contradicts says that an earlier report gives other terms for the day.
	Contradicts
)

// An Aside is a report of an action or a lock-up that does not count, because of another.
// It is judged again when that other is retracted, and counts once it is confirmed itself.
type Aside struct {
	Fact
	Published calendar.Day
	Why       Why
	Of        events.Seq
	// Lockup is the id under which a lock-up counts.
	Lockup events.LockupID
	// Settled says that the other report has since been confirmed, so that no doubt is left.
	Settled bool
}

// File adds a fact that became public on a day, or sets it aside if another report says the same or otherwise.
// If it counts, that is from the day on which it was known, or from since if that is later.
// File returns the action whose day the fact moves, which stops counting.
func (s *Security) File(f Fact, published, since calendar.Day, t Tolerance) (moved Fact) {
	aside := Aside{Fact: f, Published: published}
	if lockup, ok := f.Data.(*events.LockupStarted); ok {
		s.judgeLockup(&aside, lockup, t)
	} else if timeline := s.timelineOf(f.Data); timeline != nil {
		moved = s.judgeAction(&aside, *timeline, t)
	}
	if aside.Why == Repeats || (aside.Why != 0 && !s.IsConfirmed(f.Seq)) {
		s.Aside = append(s.Aside, aside)
		return Fact{}
	}
	if moved.Data != nil {
		s.drop(moved.Seq)
		s.Aside = append(s.Aside, Aside{Fact: moved, Published: moved.Known, Why: Moved, Of: f.Seq})
	}
	f.Known = max(f.Known, since)
	s.Add(f)
	return moved
}

// timelineOf returns where a corporate action is kept, or nil for any other fact.
func (s *Security) timelineOf(data events.Data) *Timeline {
	switch data.(type) {
	case *events.SharesSplit, *events.ScripIssued, *events.RightsIssued:
		return &s.Splits
	case *events.CapitalRepaid, *events.DividendDeclared, *events.SharesOffered, *events.SharesRepurchased, events.Joint:
		return &s.Actions
	}
	return nil
}

// judgeAction gives a report the reason to set it aside, or returns the action whose day it moves, or does neither.
func (s *Security) judgeAction(report *Aside, counted Timeline, t Tolerance) (moved Fact) {
	// No action's rank is before its day, so those of an earlier rank than this are too far away to matter.
	// A day of a programme is compared only with the reports of its own day.
	earliest, daily := report.Effective, s.isDayOfProgramme(report.Fact)
	if !daily {
		earliest -= t.reach()
	}
	counted = counted[sort.Search(len(counted), func(i int) bool { return counted[i].Rank >= earliest }):]
	for latest := report.Effective + t.reach(); len(counted) > 0 && counted[len(counted)-1].Effective > latest; {
		counted = counted[:len(counted)-1]
	}
	repeats := func(g Fact) bool { return sameAction(report.Fact, g) && !t.cashDiffers(report.Fact, g) }
	if i := slices.IndexFunc(counted, repeats); i >= 0 {
		report.Why, report.Of = Repeats, counted[i].Seq
		if report.Data.Type() != counted[i].Data.Type() { // a split may come with a bonus issue that doubles the shares again
			report.Why = Resembles
		}
		return Fact{}
	}
	if i := slices.IndexFunc(s.Aside, func(a Aside) bool { return a.Why != Repeats && repeats(a.Fact) }); i >= 0 {
		report.Why, report.Of = Repeats, s.Aside[i].Seq
		return Fact{}
	}
	for _, other := range slices.Backward(counted) {
		if daily && other.Effective != report.Effective {
			continue
		}
		why := t.compare(report, other)
		switch {
		case why == Moved && reportedAfter(report.Fact, other):
			return other
		case why != 0 && (report.Why == 0 || report.Why == Contradicts):
			report.Why, report.Of = why, other.Seq
		}
	}
	return Fact{}
}

// SetAside returns the report that a record brought, if it does not count.
func (s *Security) SetAside(seq events.Seq) (Aside, bool) {
	if i := slices.IndexFunc(s.Aside, func(a Aside) bool { return a.Seq == seq }); i >= 0 {
		return s.Aside[i], true
	}
	return Aside{}, false
}

// IsRepeat reports whether a record's action does not count, because of another report.
func (s *Security) IsRepeat(seq events.Seq) bool {
	_, found := s.SetAside(seq)
	return found
}

// IsConfirmed reports whether a user has said that a record's event is right.
func (s *Security) IsConfirmed(seq events.Seq) bool { return slices.Contains(s.Confirmed, seq) }

// Confirm notes that a record's event is right. It returns the report if that was in doubt, to be filed again.
func (s *Security) Confirm(seq events.Seq) []Aside {
	if !s.IsConfirmed(seq) {
		s.Confirmed = append(s.Confirmed, seq)
	}
	for i := range s.Aside {
		s.Aside[i].Settled = s.Aside[i].Settled || s.Aside[i].Of == seq
	}
	return s.takeAside(func(a Aside) bool { return a.Seq == seq && a.Why != Repeats })
}

// Release returns the reports that were set aside because of a record that is now retracted, to be filed again.
func (s *Security) Release(retracted events.Seq) []Aside {
	return s.takeAside(func(a Aside) bool { return a.Of == retracted })
}

// Rejudge sets aside the buy-backs that passed for days of a programme only by a count of shares that is now retracted.
// It returns the records that stop counting.
func (s *Security) Rejudge(retracted events.Seq, t Tolerance) (stopped []events.Seq) {
	deals := slices.DeleteFunc(slices.Clone(s.Actions), func(f Fact) bool {
		_, bought := f.Data.(*events.SharesRepurchased)
		return !bought || f.Seq < retracted || s.isDayOfProgramme(f) || s.IsConfirmed(f.Seq)
	})
	slices.SortFunc(deals, func(f, g Fact) int { return cmp.Compare(f.Seq, g.Seq) })
	for _, f := range deals {
		arrival, _ := s.ArrivalOf(f.Seq)
		aside := Aside{Fact: f, Published: arrival.Published}
		earlier := slices.DeleteFunc(slices.Clone(s.Actions), func(g Fact) bool { return g.Seq >= f.Seq })
		if moved := s.judgeAction(&aside, earlier, t); moved.Data != nil {
			aside = Aside{Fact: moved, Published: moved.Known, Why: Moved, Of: f.Seq}
		}
		if aside.Why != 0 {
			s.drop(aside.Seq)
			s.Aside, stopped = append(s.Aside, aside), append(stopped, aside.Seq)
		}
	}
	return stopped
}

func (s *Security) takeAside(wanted func(Aside) bool) (taken []Aside) {
	s.Aside = slices.DeleteFunc(s.Aside, func(a Aside) bool {
		take := wanted(a)
		if take {
			taken = append(taken, a)
		}
		return take
	})
	return taken
}

// standIn makes a repeat count in place of a retracted action.
func (s *Security) standIn(repeat Fact, retracted events.Seq) {
	s.drop(repeat.Seq)
	s.Add(repeat)
	for i := range s.Aside {
		if s.Aside[i].Of == retracted {
			s.Aside[i].Of = repeat.Seq
		}
	}
}

func (s *Security) asideFacts() (t Timeline) {
	for _, aside := range s.Aside {
		t = append(t, aside.Fact)
	}
	return t
}
