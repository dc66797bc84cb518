package moex

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// Set implements [rules.Settable].
func (p parts) Set(_ *rules.Context, d *events.DecisionMade) parts {
	if d.FreeFloat != nil {
		p.Factor = d.FreeFloat.Decimal
	}
	return p
}
