package replay

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// named is the part of an answer that has the names of the securities whose rows give only an id.
type named struct {
	names map[events.SecurityID]events.Text
}

// NameOf returns the latest name of a security whose rows give only its id. The names are not in the answer's JSON.
func (n *named) NameOf(id events.SecurityID) events.Text { return n.names[id] }

// noteName takes a security's name from a run, unless it is known already.
func (n *named) noteName(r *run, id events.SecurityID) {
	if n.names == nil {
		n.names = map[events.SecurityID]events.Text{}
	}
	if security, _ := r.book.Facts(id); security != nil && n.names[id] == "" {
		n.names[id] = security.Profile(facts.Everything).Name
	}
}
