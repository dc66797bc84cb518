package topix

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// Barred implements [rules.Screened]: a security that has left the eligible markets by its day does not join.
func (entry) Barred(c *rules.Context, at *step) (rules.Rule, bool) {
	venue, moved := facts.Latest[*events.VenueChanged](c.Security.Other, facts.InEffect(at.Day))
	m, ours := c.Methodology.(*methodology)
	if !moved || venue.Data.Eligible || !ours || !m.marketTransfers.At(c) {
		return rules.Rule{}, false
	}
	c.Note(marketTransfer, rules.Failed, "its market is not eligible from %s", venue.Effective)
	c.Cite(venue.Seq)
	return marketTransfer, true
}
