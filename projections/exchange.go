package projections

import (
	"cmp"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// An exchange is a calendar and the securities whose days it counts.
type exchange struct {
	name       calendar.Name
	amendments []amendment
	calendar   *calendar.Calendar // nil while nothing defines it
	builtFrom  []amendment        // what the calendar was made of, so that a snapshot can make an orphaned one again
	orphaned   bool               // the calendar is the last one that was defined, kept for the securities on it

	securities []*security
	today      calendar.Day // zero until the first security comes
	began      time.Time    // today's first instant
	midnight   time.Time    // tomorrow's
	// agenda lists the tracks that are due as each day begins. An entry is stale, and ignored, once its track is due on another day.
	agenda map[calendar.Day][]agendaEntry
}

type amendment struct {
	Seq        events.Seq
	Definition calendar.Definition
	Effective  calendar.Day
	Published  time.Time
}

// exchange returns the exchange of a name, with its built-in calendar if it has one.
func (b *Book) exchange(name calendar.Name) *exchange {
	x := b.exchanges[name]
	if x == nil {
		x = &exchange{name: name, agenda: map[calendar.Day][]agendaEntry{}}
		x.builtFrom = b.definitionsOf(x)
		x.calendar, b.exchanges[name] = buildCalendar(name, x.builtFrom), x
	}
	return x
}

// definitionsOf returns what defines an exchange's calendar now: the built-in one, if that counts, and then the amendments.
func (b *Book) definitionsOf(x *exchange) []amendment {
	var all []amendment
	if b.settings != nil && !x.replacesBuiltIn() {
		all = append(all, amendment{Definition: b.settings.Calendars[x.name]}) // passed over if it is not built in
	}
	return append(all, x.amendments...)
}

// buildCalendar lays each definition over those before it. One that no longer fits, after a retraction, is passed over.
func buildCalendar(name calendar.Name, definitions []amendment) *calendar.Calendar {
	var c *calendar.Calendar
	for _, a := range definitions {
		if next, err := a.applyTo(name, c); err == nil {
			c = next
		}
	}
	return c
}

// replacesBuiltIn reports whether an event defines the calendar afresh, so that the built-in one does not count.
func (x *exchange) replacesBuiltIn() bool {
	return calendar.Replaceable(x.name) && slices.ContainsFunc(x.amendments, func(a amendment) bool { return a.Definition.Zone != "" })
}

func (a amendment) applyTo(name calendar.Name, c *calendar.Calendar) (*calendar.Calendar, error) {
	if c == nil {
		return calendar.New(name, a.Definition)
	}
	return c.Amend(a.Definition, cmp.Or(a.Effective, c.DayAt(a.Published)))
}

func amendmentOf(seq events.Seq, e *events.Event) amendment {
	changed, _ := e.Data.(*events.CalendarChanged)
	return amendment{seq, changed.Definition, e.Effective, e.Time}
}

func (b *Book) amendCalendar(r *events.Record) {
	x := b.exchange(calendar.Name(r.Event.Subject))
	added := amendmentOf(r.Seq, r.Event)
	replaced := x.replacesBuiltIn()
	x.amendments = append(x.amendments, added)
	if x.orphaned || x.replacesBuiltIn() != replaced {
		b.rebuild(x)
		return
	}
	if amended, err := added.applyTo(x.name, x.calendar); err == nil {
		x.builtFrom = append(x.builtFrom, added)
		b.recount(x, amended)
	} else {
		b.rebuild(x)
	}
}

func (b *Book) retractAmendment(target events.Target) {
	x := b.exchange(calendar.Name(target.Subject))
	x.amendments = slices.DeleteFunc(x.amendments, func(a amendment) bool { return a.Seq == target.Seq })
	b.rebuild(x)
}

// rebuild works a calendar out afresh. Securities keep the last one if nothing defines it any more.
func (b *Book) rebuild(x *exchange) {
	definitions := b.definitionsOf(x)
	c := buildCalendar(x.name, definitions)
	x.orphaned = c == nil && x.today != 0
	if x.orphaned {
		c, definitions = x.calendar, x.builtFrom
	}
	x.builtFrom = definitions
	b.recount(x, c)
}

// recount gives an exchange a new calendar, and counts the days of what is still scheduled again.
func (b *Book) recount(x *exchange, c *calendar.Calendar) {
	x.calendar = c
	if x.today == 0 {
		return
	}
	x.enter(x.today)
	b.findMidnight()
	for _, s := range x.securities {
		for t := range s.allTracks() {
			c := b.begin(t, rules.Entry{Occasion: rules.OnEvent, Title: "calendar " + string(x.name) + " changed"})
			t.Recount(c)
			b.finishCall(t, c, true)
		}
	}
	b.advance(b.clock) // a new zone may be in another day already
}

// list puts a security on an exchange, whose days start to run with its first.
func (b *Book) list(s *security, x *exchange) {
	if old := s.exchange; old != nil {
		old.securities = slices.DeleteFunc(old.securities, func(other *security) bool { return other == s })
	}
	s.TradeIn(&b.market)
	s.exchange, x.securities = x, append(x.securities, s)
	if i, found := slices.BinarySearchFunc(b.trading, x, func(a, b *exchange) int { return cmp.Compare(a.name, b.name) }); !found {
		b.trading = slices.Insert(b.trading, i, x)
		x.enter(x.calendar.DayAt(b.clock))
		b.findMidnight()
	}
}

func (x *exchange) enter(day calendar.Day) {
	x.today, x.began, x.midnight = day, x.calendar.Start(day), x.calendar.Start(day+1)
}

// dayAt is the calendar's DayAt, without its zone look-up for the usual instant: one of today.
func (x *exchange) dayAt(t time.Time) calendar.Day {
	if !t.Before(x.began) && t.Before(x.midnight) {
		return x.today
	}
	return x.calendar.DayAt(t)
}
