package ftse

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// Listens implements rules.Listener: for an IPO's first price, and for a holding that may have reached a limit.
func (t *track) Listens(c *rules.Context) rules.Listening {
	listening := rules.Listening{Prices: t.Standing.Status == rules.Candidate && c.Security.IPO() != nil}
	for _, line := range c.Security.Lines() {
		for stated := range facts.All[*events.FOLChanged](line.Limits, facts.Everything) {
			if stated.Data.Scope == events.PerCompany { // its level moves with the other lines' shares
				listening = listening.Or(rules.Listening{Holdings: true})
			}
			for _, level := range []*events.Ratio{stated.Data.Limit, stated.Data.PermissionThreshold} {
				if level != nil {
					listening = listening.Or(rules.Listening{Holdings: true, HeldFrom: exact.Of(level.Decimal)})
				}
			}
		}
	}
	return listening
}
