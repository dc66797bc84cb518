package projections

import (
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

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
