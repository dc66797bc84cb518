package projections

import (
	"iter"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// tracksIn yields the tracks of a country's securities, under the methodologies that go by a country's class.
func (b *Book) tracksIn(country string) iter.Seq[*track] {
	return func(yield func(*track) bool) {
		for _, s := range b.registered {
			for _, t := range s.tracks {
				divider, ok := t.methodology.(rules.Divider)
				if ok && divider.Divided() && s.Profile(facts.InEffect(s.exchange.today)).Country == events.Country(country) && !yield(t) {
					return
				}
			}
		}
	}
}

// rescreenCountry withdraws the announced additions that a country's new class rules out.
func (b *Book) rescreenCountry(country string) {
	for t := range b.tracksIn(country) {
		if t.NextStep() != calendar.Forever {
			c := b.begin(t, rules.Entry{Occasion: rules.OnEvent, Title: "country " + country + " is classified"})
			t.Rescreen(c)
			b.finishCall(t, c, false)
		}
	}
}
