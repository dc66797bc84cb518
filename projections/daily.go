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

// A prefetcher looks securities up, and loads the next few into the processor's cache. Daily files list a market in
// the same order every day, so it predicts that order. Most of the cost of storing a daily figure is cache misses.
type prefetcher struct {
	last    *security
	fetched int  // how many of those that follow it have been fetched
	sum     byte // of what was read, or the compiler would drop the reading
}

// find returns a security, or nil.
func (p *prefetcher) find(id events.SecurityID, all map[events.SecurityID]*security) *security {
	last := p.last
	if last == nil || last.next == nil || last.next.ID != id {
		p.last, p.fetched = all[id], 0
		if last != nil {
			last.next = p.last
		}
		return p.last
	}
	p.last, p.fetched = last.next, p.fetched-1
	if p.fetched < 0 {
		p.fetch()
	}
	return p.last
}

// fetch reads a byte of each part of the next securities, so that their cache misses overlap.
func (p *prefetcher) fetch() {
	const atOnce = 16
	s := p.last.next
	for p.fetched = 0; s != nil && p.fetched < atOnce; s, p.fetched = s.next, p.fetched+1 {
		p.sum += s.ID[0] + lastByte(s.Foreign.Packed) + lastByte(s.Prices.Packed)
	}
}

func lastByte(bytes []byte) byte {
	if len(bytes) == 0 {
		return 0
	}
	return bytes[len(bytes)-1]
}
