package projections

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// checkSet rejects a set decision that gives a part which the methodology's standing does not have.
func checkSet(m rules.Methodology, d *events.DecisionMade) *events.Rejection {
	parts := []string{"free_float", "index_shares", "member"}
	if owner, ok := m.(rules.PartsOwner); ok {
		parts = append(parts, owner.OwnParts()...)
	}
	for _, name := range d.SetFields() {
		if !slices.Contains(parts, name) {
			return events.Reject(events.CodeContradiction, "a standing under %s has no %s; leave it out, and set any of %v", m.Name(), name, parts)
		}
	}
	return nil
}

// DecisionFor returns the set decision, without its reason, that gives a security a weight after T+2 if it is published now.
// It reports false if the security is not registered under the methodology.
func (b *Book) DecisionFor(id events.SecurityID, name events.Methodology, weight decimal.Decimal) (events.DecisionMade, bool) {
	c, t, found := peers{b}.Peer(b.methodology(name), id)
	if !found || c.Security.Listed.Data == nil {
		return events.DecisionMade{}, false
	}
	return t.Reach(c, weight), true
}
