package projections

import (
	"iter"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// peers implements rules.Peers.
type peers struct{ book *Book }

func (p peers) Peer(m rules.Methodology, id events.SecurityID) (*rules.Context, rules.Track, bool) {
	if s := p.book.securities[id]; s != nil {
		for _, t := range s.tracks {
			if t.methodology == m {
				return new(p.book.contextOf(t)), t.Track, true
			}
		}
	}
	return nil, nil, false
}

func (p peers) All(m rules.Methodology) iter.Seq2[*rules.Context, rules.Track] {
	return func(yield func(*rules.Context, rules.Track) bool) {
		for _, s := range p.book.registered {
			for _, t := range s.tracks {
				if t.methodology == m && !yield(new(p.book.contextOf(t)), t.Track) {
					return
				}
			}
		}
	}
}
