package moex

import (
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/rules/internal/treatment"
)

var _ treatment.Provider = (*methodology)(nil)

// Treatment cites no clause, because the exchange's document covers the float alone. Index shares follow any change at the next review.
func (m *methodology) Treatment() treatment.Treatment {
	return treatment.SwitchedOff(treatment.Observed("0%", "The bases of the MOEX Russia Index from 2012 to 2024 change share counts by as little as 0.001%."))
}

// Inherited returns the parts of a spin-off's child, of whose index shares a part is distributed.
func (p parts) Inherited(part exact.Fraction) parts {
	p.Factor = treatment.PartOf(p.Factor, part)
	return p
}
