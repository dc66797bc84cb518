package projections

import (
	"maps"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// maxUnlistedClasses bounds the exact sum of a company's votes, to which each class can bring another denominator.
const maxUnlistedClasses = 100

// Check rejects a well-formed event that does not fit what the book holds. It changes no answer of the book.
func (b *Book) Check(e *events.Event) *events.Rejection {
	var rejection *events.Rejection
	switch data := e.Data.(type) {
	case *events.SecurityRegistered, *events.IPOListed:
		rejection = b.checkListing(e, events.ListingOf(data))
	case *events.DecisionMade:
		rejection = b.checkDecision(data)
	case *events.IndexFactorSet:
		if b.methodology(data.Methodology) == nil {
			rejection = unknownMethodology(data.Methodology)
		}
	case *events.VotesReported:
		if len(data.Unlisted) > maxUnlistedClasses {
			rejection = events.Reject(events.CodeTooLarge, "unlisted has %d classes, and the limit is %d; add up the classes that have the same votes",
				len(data.Unlisted), maxUnlistedClasses)
		}
	case events.Joint:
		if slices.Contains(data.Counterparties(), events.SecurityID(e.Subject)) {
			rejection = events.Reject(events.CodeContradiction, "the action names its own subject as the other security; name the other one")
		}
	case *events.CalendarChanged:
		name := calendar.Name(e.Subject)
		if _, err := amendmentOf(0, e).applyTo(name, b.calendar(name)); err != nil {
			rejection = events.Reject(events.CodeBadCalendar, "%s", err)
		}
	default:
		if scales(data) {
			rejection = b.checkScalings(events.SecurityID(e.Subject))
		}
	}
	if rejection != nil {
		return rejection.About(e.Type(), e.Subject)
	}
	return nil
}

// calendar returns the calendar of a name, or nil if nothing defines it.
func (b *Book) calendar(name calendar.Name) *calendar.Calendar {
	if x := b.exchanges[name]; x != nil {
		return x.calendar
	}
	return buildCalendar(name, b.definitionsOf(&exchange{name: name}))
}

func (b *Book) checkListing(e *events.Event, listing *events.Listing) *events.Rejection {
	id := events.SecurityID(e.Subject)
	if s := b.securities[id]; s != nil && s.Listed.Data != nil {
		return events.Reject(events.CodeAlreadyRegistered,
			"the id has been registered since %s; send what changed as its own event, retract the first registration, or give a new security a new id",
			s.Listed.Effective)
	}
	days := b.calendar(listing.Calendar)
	if days == nil {
		return events.Reject(events.CodeUnknownCalendar, "calendar %q is not defined; send its calendar.changed first, or name one of %v",
			listing.Calendar, b.calendarNames())
	}
	published := days.DayAt(e.Time)
	alone := &facts.Security{ID: id}
	alone.Add(newFact(0, e, published, published))
	if rejection := (rules.Float{Inconsistency: alone.Register(facts.Everything).Inconsistency()}).Reject(); rejection != nil {
		return rejection
	}
	for _, name := range listing.Methodologies {
		m := b.methodology(name)
		if m == nil {
			return unknownMethodology(name)
		}
		c := &rules.Context{
			Methodology: m, Security: alone, Market: &b.market, Calendar: m.BusinessDays(days),
			Today: published, Announced: published, RulesOf: published,
		}
		if rejection := m.Admit(c); rejection != nil {
			return rejection
		}
	}
	return nil
}

func (b *Book) calendarNames() []calendar.Name {
	var names []calendar.Name
	for name, x := range b.exchanges {
		if x.calendar != nil {
			names = append(names, name)
		}
	}
	if b.settings != nil {
		names = slices.AppendSeq(names, maps.Keys(b.settings.Calendars))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (b *Book) checkDecision(d *events.DecisionMade) *events.Rejection {
	m := b.methodology(d.Methodology)
	if m == nil {
		return unknownMethodology(d.Methodology)
	}
	if d.Action != events.Waive {
		return checkSet(m, d)
	}
	var waivable []events.RuleCode
	for _, w := range m.Waivable() {
		if w.Matches(d.Rule) {
			return nil
		}
		waivable = append(waivable, w.Rule.Code)
	}
	if len(waivable) == 0 {
		return events.Reject(events.CodeUnknownValue, "%s has no rule that a committee may waive; use another action", d.Methodology)
	}
	return events.Reject(events.CodeUnknownValue, "rule %q is not one that a committee may waive; %s", d.Rule, suggest.Hint(d.Rule, waivable))
}

func unknownMethodology(name events.Methodology) *events.Rejection {
	return events.Reject(events.CodeUnknownMethodology, "methodology %q is not known; %s", name, suggest.Hint(name, Methodologies()))
}

// Inconsistency says in words that a security's register, with all that is known, holds more than its shares in issue.
// It is empty otherwise.
func (b *Book) Inconsistency(id events.SecurityID) string {
	s := b.securities[id]
	if s == nil || s.Listed.Data == nil {
		return ""
	}
	if register := s.Register(facts.Everything); register.Reported.Data == nil {
		return register.Inconsistency()
	}
	return ""
}
