package projections

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// subjectOf finds an event's security, or returns nil. Each day's files list the securities in much
// the same order, so the one that came next last time is tried before the map of the whole market.
func (b *Book) subjectOf(e *events.Event) *security {
	id := events.SecurityID(e.Subject)
	if !facts.IsDaily(e.Data) {
		return b.securities[id]
	}
	last := b.lastDaily
	if last != nil && last.follower != nil && last.follower.ID == id {
		b.lastDaily = last.follower
	} else if b.lastDaily = b.securities[id]; last != nil {
		last.follower = b.lastDaily
	}
	return b.lastDaily
}

// listens reports whether any of a security's tracks must be told of a daily figure.
func (b *Book) listens(s *security, f facts.Fact) bool {
	if !s.asked {
		s.listening, s.asked = rules.Listening{}, true
		for _, t := range s.tracks {
			if t.trace != nil || t.OpeningDay() != 0 {
				s.listening = rules.Listening{Holdings: true, Prices: true}
				break
			}
			if listener, ok := t.Track.(rules.Listener); ok {
				b.context = b.contextOf(t)
				s.listening = s.listening.Or(listener.Listens(&b.context))
			}
		}
	}
	return s.listening.For(f.Data)
}
