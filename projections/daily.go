package projections

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/facts"
	"github.com/floatbook/floatbook/rules"
)

func isDaily(f facts.Fact) bool {
	switch f.Data.(type) {
	case *events.PriceClosed, *events.ForeignHoldingReported:
		return true
	}
	return false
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

// find returns a security, or nil. A market's daily files list it in the same order day after day,
// and to try first the one that came next last time saves most of the cost of filing a figure.
func (b *Book) find(id events.SecurityID) *security {
	last := b.found
	if last != nil && last.next != nil && last.next.ID == id {
		b.found = last.next
	} else if b.found = b.securities[id]; last != nil {
		last.next = b.found
	}
	return b.found
}
