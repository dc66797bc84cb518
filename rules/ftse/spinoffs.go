package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/treatment"
)

// Inherited returns the parts of a spin-off's child (GEIS 9.4). What the index received stands as its float
// until a review measures one. The parent's limit, adjustment and history are not the child's.
func (p parts) Inherited(part exact.Fraction) parts {
	return parts{Float: treatment.PartOf(p.investable(), part), FOL: noLimit, Factor: p.Factor, Segment: p.Segment}
}

// A childCap is the move that puts a child's own FOL in force. Unlike a decrease of the FOL, it does not keep out of a review week.
type childCap struct{ FOL decimal.Decimal }

func (m childCap) Apply(c *rules.Context, s *standing, at *step) []rules.Rule {
	return folDecrease{FOL: m.FOL}.Apply(c, s, at)
}

// TestChild deletes a child after T+2 for whatever would withdraw an addition, and caps any other at its own FOL.
func (t *track) TestChild(c *rules.Context, by rules.Rule, spinOff facts.Stamp) {
	if _, barred := (addition{}).Barred(c, &step{Day: c.Today}); barred {
		c.Note(by, rules.Applied, "the child is not eligible, so it is deleted")
		t.Schedule(c, step{Move: rules.Deletion[parts]{By: by}, Timing: c.AfterNotice(), Causes: []events.Seq{spinOff.Seq}})
	} else if l := t.limit(c, c.Now()); l.applies {
		c.Note(by, rules.Applied, "the child's own FOL of %s caps its weight", rules.Percent(l.fol))
		t.Schedule(c, step{Move: childCap{l.fol}, Timing: c.AfterNotice(), Trigger: l.seq, Causes: []events.Seq{spinOff.Seq, l.seq}})
	}
}
