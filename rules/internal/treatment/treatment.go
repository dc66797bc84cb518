// Package treatment is the form in which a methodology states how it treats
// corporate actions. Package actions carries the statement out.
package treatment

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/rules"
)

// A Provider is a methodology that states its treatment. One that does not has the zero [Treatment].
type Provider interface {
	Treatment() Treatment
}

// A Treatment is what differs from one methodology to the next. A rule that is nil does not apply.
type Treatment struct {
	Clauses Clauses
	// Without a Buffer, each review follows any difference in the number of shares.
	Buffer *Buffer
	// Without an OfferingTest, every offering waits for a review.
	OfferingTest *OfferingTest
	// Without a Suspension rule, a suspended security is flagged and keeps its place.
	Suspension *Suspension
	// Without OwnDays, a change of count that is no large offering, split or takeover waits for a review.
	OwnDays *OwnDays
}

// Clauses cite the methodology's own documents. A clause is empty where they are silent.
type Clauses struct {
	// CapitalChange covers splits, scrip and rights issues, repayments of capital and conversions.
	CapitalChange                                                   string
	SharesUpdate, Offering, SpinOff, Suspension, Takeover, Dividend string
}

// A Default is the default value of a parameter, and where that value comes from.
type Default struct {
	Value    string
	Basis    rules.Basis
	Evidence string
}

// Assumed returns a default that no public text states.
func Assumed(value string) Default { return Default{Value: value, Basis: rules.Assumed} }

// Observed returns a default that the provider was seen to use, with a sentence that says where.
func Observed(value, evidence string) Default { return Default{value, rules.Observed, evidence} }

// A Buffer leaves a member's index shares alone at a review while the count is within Size of them,
// except in the UnbufferedMonths.
type Buffer struct{ Size, UnbufferedMonths Default }

// An OfferingTest applies an offering between reviews if the investable shares that it adds are worth Value in dollars,
// or are at least Part of those in force and worth LeastValue.
type OfferingTest struct{ Applies, Value, Part, LeastValue Default }

// A Suspension rule puts a security on notice after Days business days without dealing, and deletes it after NoticeDays more.
type Suspension struct{ Applies, Days, NoticeDays Default }

// OwnDays count an offering and an allotment some business days after payment,
// and any other change of count on a day of the month after it.
type OwnDays struct{ Applies, OfferingDays, AllotmentDays, ChangeDay Default }

// SwitchedOff returns a treatment that has a buffer, an offering test and a suspension rule only if users switch them on.
func SwitchedOff(noBuffer Default) Treatment {
	return Treatment{
		Buffer: &Buffer{Size: noBuffer, UnbufferedMonths: Assumed("6")},
		OfferingTest: &OfferingTest{
			Applies: Assumed("false"), Value: Assumed("1000000000"), Part: Assumed("5%"), LeastValue: Assumed("250000000"),
		},
		Suspension: &Suspension{Applies: Assumed("false"), Days: Assumed("20"), NoticeDays: Assumed("20")},
	}
}

// PartOf returns a part of a parent's weight for its spin-off's child: to 12 places, and at most 1.
func PartOf(weight decimal.Decimal, part exact.Fraction) decimal.Decimal {
	const places = 12
	return exact.Min(exact.Of(weight).Mul(part), exact.Int(1)).Round(places)
}
