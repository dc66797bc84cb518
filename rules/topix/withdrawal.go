package topix

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// Barred implements [rules.Screened]: a security that has left the eligible markets by its day does not join.
func (m entry) Barred(c *rules.Context, at *step) (rules.Rule, bool) {
	venue, moved := facts.Latest[*events.VenueChanged](c.Security.Other, facts.InEffect(at.Day))
	if !moved || venue.Data.Eligible {
		return rules.Rule{}, false
	}
	by := rules.Rule{Code: "eligible-venue"}
	c.Note(by, rules.Failed, "its market is not eligible from %s", venue.Effective)
	c.Cite(venue.Seq)
	return by, true
}
