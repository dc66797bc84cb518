package projections

import (
	"github.com/floatbook/floatbook/events"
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

// A finder finds securities in the order in which they came last time. A market's daily files list it in the same
// order day after day, and nearly all the cost of filing a figure is the wait for a security's memory.
type finder struct {
	last    *security
	fetched int  // how many of those that follow it have been fetched
	sum     byte // of what was read, or the compiler would drop the reading
}

// find returns a security, or nil.
func (f *finder) find(id events.SecurityID, all map[events.SecurityID]*security) *security {
	last := f.last
	if last == nil || last.next == nil || last.next.ID != id {
		f.last, f.fetched = all[id], 0
		if last != nil {
			last.next = f.last
		}
		return f.last
	}
	f.last, f.fetched = last.next, f.fetched-1
	if f.fetched < 0 {
		f.fetch()
	}
	return f.last
}

// fetch reads a byte of each part of the next securities, so that the waits for them overlap.
func (f *finder) fetch() {
	const atOnce = 16
	s := f.last.next
	for f.fetched = 0; s != nil && f.fetched < atOnce; s, f.fetched = s.next, f.fetched+1 {
		f.sum += s.ID[0] + lastByte(s.Foreign.Packed) + lastByte(s.Prices.Packed)
	}
}

func lastByte(bytes []byte) byte {
	if len(bytes) == 0 {
		return 0
	}
	return bytes[len(bytes)-1]
}
