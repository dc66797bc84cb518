package screens

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// Outstanding returns the shares of which a weight is a part: those in issue, net of treasury (GEIS 7.3.2).
func Outstanding(c *rules.Context, v facts.AsOf) exact.Fraction {
	if !c.Security.HasTreasury() {
		return c.Security.Issued(v)
	}
	return OutstandingIn(c, c.Security.Register(v), v)
}

// OutstandingIn does the same for a view's register. A treasury line that
// the committee has classified, either way, counts as any other holder's.
func OutstandingIn(c *rules.Context, register *facts.Register, v facts.AsOf) exact.Fraction {
	outstanding := register.Outstanding()
	for i := range register.Lines {
		if line := &register.Lines[i]; line.Category == events.Treasury && isClassified(c, line.Holder, v) {
			outstanding = outstanding.Add(line.Own)
		}
	}
	return outstanding
}

func isClassified(c *rules.Context, holder events.HolderID, v facts.AsOf) bool {
	for d := range c.Decisions(v) {
		if d.Data.Action == events.Classify && d.Data.Holder == holder {
			return true
		}
	}
	return false
}
