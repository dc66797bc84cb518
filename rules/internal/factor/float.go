package factor

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/rules"
)

// Usable reports whether a float can become a factor, and tells users if it cannot.
func Usable(c *rules.Context, measured rules.Float) bool {
	if measured.Inconsistency != "" {
		c.Warn("%s; the float in force stays and nothing is added until shares or the holdings are corrected", measured.Inconsistency)
	}
	return measured.Inconsistency == ""
}

// Round rounds a float half up, and notes that under a methodology's rule.
func Round(c *rules.Context, by rules.Rule, ratio exact.Fraction, places int) decimal.Decimal {
	rounded := ratio.Round(int32(places))
	if c.Explaining() {
		c.Note(by, rules.Measured, "%s rounded half up is %s", rules.ExactPercent(ratio), rounded)
	}
	return rounded
}

// Opening measures the float of an opening weight. If the events that came with the
// registration make the register inconsistent, the registration alone gives it.
func Opening(c *rules.Context, measure func(*rules.Context) rules.Float) rules.Float {
	if measured := measure(c); Usable(c, measured) {
		return measured
	}
	return measure(c.RegistrationOnly())
}

// Describe returns a member's factor in force, or any other security's as today's facts give it.
// Those give nil if the register is inconsistent.
func Describe(c *rules.Context, status rules.Status, inForce decimal.Decimal, today func() *decimal.Decimal) rules.Parts {
	var described rules.Parts
	if c.Registered(c.Now()) && (status != rules.Member || !c.WithoutFlags) {
		described.FreeFloat = today()
		if described.FreeFloat == nil {
			described.Flags = append(described.Flags, rules.InconsistentRegister.Code)
		}
	}
	if status == rules.Member {
		if measured := described.FreeFloat; measured != nil && !measured.Equal(inForce) {
			c.Note(rules.Timetable, rules.NoChange, "today's facts give a factor of %s, and %s is in force: only a review changes it", measured, inForce)
		}
		described.FreeFloat = &inForce
	}
	return described
}
