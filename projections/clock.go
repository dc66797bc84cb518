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
				b.passMidnight(x)
			}
		}
		b.findMidnight()
	}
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
	for _, t := range due {
		if c := b.begin(t, rules.Entry{Occasion: rules.OnDecision, Title: "the day ends"}); t.NextDecision(c.Quiet()) == x.today {
			t.Decide(c)
			if t.shares != nil {
				t.actions().Guard(c, t.Track)
			}
			b.report(t, c)
		}
	}
	x.enter(tomorrow)
	for _, t := range due {
		b.land(t)
	}
}

// due takes from the agenda the tracks to wake as a day begins, in order of registration.
func (x *exchange) due(day calendar.Day) []*track {
	due := slices.DeleteFunc(x.agenda[day], func(t *track) bool { return t.wake != day || t.security.exchange != x })
	delete(x.agenda, day)
	slices.SortFunc(due, func(a, b *track) int {
		return cmp.Or(cmp.Compare(a.security.number, b.security.number), cmp.Compare(a.number, b.number))
	})
	return slices.Compact(due)
}
