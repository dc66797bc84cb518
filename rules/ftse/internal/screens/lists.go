package screens

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// An Assignment is a security's place in a surveillance segment.
type Assignment = facts.Dated[*events.SurveillanceStarted]

// Postpones reports whether a segment only postpones a review's changes (GEIS 6.4.2).
func Postpones(segment events.Surveillance) bool {
	return segment == events.WatchlistCriteria10 || segment == events.Disposition || segment == events.SurveillanceMeasure
}

// Watched returns an assignment that stands in a view: to a segment that postpones, or to one that bars.
func Watched(s *facts.Security, v facts.AsOf, postponing bool) (Assignment, bool) {
	var standing []Assignment
	for f := range facts.All[events.Data](s.Other, v) {
		switch data := f.Data.(type) {
		case *events.SurveillanceStarted:
			if Postpones(data.Segment) == postponing {
				standing = append(standing, Assignment{Stamp: f.Stamp, Data: data})
			}
		case *events.SurveillanceEnded:
			standing = slices.DeleteFunc(standing, func(a Assignment) bool { return data.Segment == "" || data.Segment == a.Data.Segment })
		}
	}
	if len(standing) == 0 {
		return Assignment{}, false
	}
	return standing[0], true
}

// Unwatched implements GEIS 6.4.1.
func Unwatched(c *rules.Context, v facts.AsOf) *Failure {
	if a, watched := Watched(c.Security, v, false); watched {
		return outcome(c, Surveillance, false, []events.Seq{a.Seq}, "it has been in the segment %s since %s", a.Data.Segment, a.Effective)
	}
	if _, supplied := facts.Latest[*events.SurveillanceStarted](c.Security.Other, v); !supplied {
		c.Note(Surveillance, rules.NotTested, "no surveillance was reported")
		return nil
	}
	return outcome(c, Surveillance, true, nil, "it is in no ineligible segment on %s", v.Effective)
}

// An Identification is a security's latest time on the SEC's conclusive list. Since is zero if it has had none.
type Identification struct {
	Since, Removed, SecondYear calendar.Day
	Seq                        events.Seq
}

// Stands reports whether the security is on the list.
func (i Identification) Stands() bool { return i.Since != 0 && i.Removed == 0 }

// Identified reads the conclusive list in a view. Being listed again, before a removal, does not restart the time.
func Identified(s *facts.Security, v facts.AsOf) (i Identification) {
	for f := range facts.All[events.Data](s.Other, v) {
		switch data := f.Data.(type) {
		case *events.HFCAAListed:
			if !i.Stands() {
				i = Identification{Since: f.Effective}
			}
			i.Seq = f.Seq
			if data.SecondYear != 0 {
				i.SecondYear = data.SecondYear
			}
		case *events.HFCAARemoved:
			if i.Stands() {
				i.Removed, i.Seq = f.Effective, f.Seq
			}
		}
	}
	return i
}

// AuditBanEnds returns the first cut-off at which a non-member that has left the list is eligible, or zero.
func (s *Screens) AuditBanEnds(c *rules.Context, i Identification) calendar.Day {
	if i.Removed == 0 {
		return 0
	}
	return i.Removed.AddMonths(s.hfcaaBan.At(c))
}

// Audited implements GEIS 6.5.3 for a non-member, by all that is known today.
func (s *Screens) Audited(c *rules.Context, cutOff calendar.Day) *Failure {
	switch i := Identified(c.Security, c.Now()); {
	case i.Since == 0:
		c.Note(HFCAA, rules.NotTested, "no entry on the SEC's conclusive list was reported")
		return nil
	case i.Stands():
		return outcome(c, HFCAA, false, []events.Seq{i.Seq}, "it has been on the SEC's conclusive list since %s", i.Since)
	default:
		until := s.AuditBanEnds(c, i)
		return outcome(c, HFCAA, cutOff >= until, []events.Seq{i.Seq}, "it left the SEC's conclusive list on %s, and needs a cut-off on or after %s", i.Removed, until)
	}
}

// ConnectCutOff returns the day on which a review reads the Stock Connect list.
func (s *Screens) ConnectCutOff(c *rules.Context, review calendar.Month) calendar.Day {
	return s.connectCutOff.At(c).In(review, c.Calendar)
}

// OnConnect reports whether a security is on the Stock Connect list in a view, and by which record: 0 if none says.
func OnConnect(s *facts.Security, v facts.AsOf) (listed bool, seq events.Seq) {
	for f := range facts.All[events.Data](s.Other, v) {
		switch f.Data.(type) {
		case *events.StockConnectAdded:
			listed, seq = true, f.Seq
		case *events.StockConnectRemoved:
			listed, seq = false, f.Seq
		}
	}
	return listed, seq
}

// JoinedConnect reports whether a security that is on the list at a cut-off was off it at an earlier one, or at any time since.
func JoinedConnect(s *facts.Security, earlier, cutOff calendar.Day) bool {
	if listed, _ := OnConnect(s, facts.At(cutOff)); !listed {
		return false
	}
	listedThen, _ := OnConnect(s, facts.At(earlier))
	removal, removed := facts.Latest[*events.StockConnectRemoved](s.Other, facts.At(cutOff))
	return !listedThen || (removed && !facts.At(earlier).Counts(removal.Stamp))
}

// Connected implements GEIS 7.4.2. A security that joins the list only later was not on it at the cut-off,
// and one that is known to leave it by the effective day is not added only to be deleted (GEIS 9.7).
func Connected(c *rules.Context, kind events.SecurityType, cutOff, effective calendar.Day) *Failure {
	_, reported := OnConnect(c.Security, facts.Everything)
	if reported == 0 {
		if kind == events.ChinaA {
			c.Note(StockConnect, rules.NotTested, "nothing says whether it is on the Stock Connect list")
		}
		return nil
	}
	if listed, _ := OnConnect(c.Security, facts.At(cutOff)); !listed {
		return outcome(c, StockConnect, false, []events.Seq{reported}, "it was not on the Stock Connect list at the cut-off of %s", cutOff)
	}
	listed, seq := OnConnect(c.Security, facts.InEffect(effective))
	return outcome(c, StockConnect, listed, []events.Seq{seq}, "it was on the Stock Connect list at the cut-off of %s, and must still be on %s", cutOff, effective)
}
