package projections

import (
	"cmp"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/rules"
)

// advance runs the clock on through every midnight up to an instant. What happens
// depends on the midnights alone, so extra ticks between them change nothing.
func (b *Book) advance(to time.Time) {
	for len(b.trading) > 0 && !b.midnight.After(to) {
		if b.midnight.After(b.clock) {
			b.clock = b.midnight
		}
		for _, x := range b.trading {
			if x.midnight.Equal(b.midnight) {
				b.ending = x
				b.adoptRankings(x.midnight, x.name)
				b.passMidnight(x)
			}
		}
		b.findMidnight()
	}
	b.adoptRankings(to, "")
	if to.After(b.clock) {
		b.clock = to
	}
}

func (b *Book) findMidnight() {
	b.midnight = slices.MinFunc(b.trading, func(x, y *exchange) int { return x.midnight.Compare(y.midnight) }).midnight
}

// passMidnight ends an exchange's day, with its decisions, and begins the next, with its changes.
func (b *Book) passMidnight(x *exchange) {
	if b.dayEnded != nil {
		b.dayEnded(x.calendar, x.today)
	}
	tomorrow := x.today + 1
	due := x.due(tomorrow)
	for _, w := range due {
		t := w.track
		c := b.begin(t, rules.Entry{Occasion: rules.OnDecision, Title: "the day ends"})
		if t.NextDecision(c.Quiet()) == x.today {
			b.restore(t, c)
			t.Decide(c)
			if t.shares != nil {
				t.actions().Guard(c, t.Track)
			}
			b.emit(t, c)
			b.touch(t.security)
		}
	}
	b.amendActions()
	due = append(due, x.due(tomorrow)...) // with a notice of no days, an amendment can land tomorrow
	x.today, x.began, x.midnight = tomorrow, x.midnight, x.calendar.Start(tomorrow+1)
	for _, w := range due {
		w.settle(tomorrow)
		b.land(w.track)
	}
	for _, w := range due {
		b.amendRestoration(w.track)
	}
	b.amendActions()
}

// An agendaEntry is a track that is due on a day. It holds its own sort key, so that sorting a review's many entries need not read the tracks.
type agendaEntry struct {
	*track
	order int64
}

// addToAgenda puts a track in its exchange's agenda for a day.
func (t *track) addToAgenda(day calendar.Day) {
	x := t.security.exchange
	if day != calendar.Forever {
		x.agenda[day] = append(x.agenda[day], agendaEntry{t, int64(t.security.number)<<16 | int64(t.number)})
	}
}

// due takes from the agenda the tracks that are due as a day begins, in order of registration.
func (x *exchange) due(day calendar.Day) []agendaEntry {
	due := slices.DeleteFunc(x.agenda[day], func(w agendaEntry) bool { return w.dueOn != day || w.security.exchange != x })
	delete(x.agenda, day)
	slices.SortFunc(due, func(a, b agendaEntry) int { return cmp.Compare(a.order, b.order) })
	return slices.Compact(due)
}
