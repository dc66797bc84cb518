package topix

import (
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/rules/internal/treatment"
)

var _ treatment.Provider = (*methodology)(nil)

// Treatment cites no clause, because the exchange's document covers the float alone.
// The days on which index shares change are known only at second hand, so they are assumed.
func (m *methodology) Treatment() treatment.Treatment {
	stated := treatment.SwitchedOff(treatment.Assumed("0%"))
	stated.OwnDays = &treatment.OwnDays{
		Applies:       treatment.Assumed("true"),
		OfferingDays:  treatment.Assumed("1"),
		AllotmentDays: treatment.Assumed("5"),
		ChangeDay:     treatment.Assumed("last business day"),
	}
	return stated
}

// Inherited returns the parts of a spin-off's child, of whose index shares a part is distributed.
func (p parts) Inherited(part exact.Fraction) parts {
	p.Float, p.SetBy = treatment.PartOf(p.Float, part), 0
	return p
}
