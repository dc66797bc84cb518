// Package treatment is the form in which a methodology states how it treats
// corporate actions. Package actions carries the statement out.
package treatment

import "github.com/floatbook/floatbook/rules"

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
}

// Clauses cite the methodology's own documents. A clause is empty where they are silent.
type Clauses struct {
	// CapitalChange covers splits, scrip and rights issues, repayments of capital and conversions.
	CapitalChange                                                   string
	SharesUpdate, Offering, SpinOff, Suspension, Takeover, Dividend string
}

// A Default is the default value of a parameter, and where that value comes from.
type Default struct {
	Value string
	Basis rules.Basis
}

// Assumed returns a default that no public text states.
func Assumed(value string) Default { return Default{value, rules.Assumed} }

// A Buffer leaves a member's index shares alone at a review while the count is within Size of them,
// except in the UnbufferedMonths.
type Buffer struct{ Size, UnbufferedMonths Default }

// An OfferingTest applies an offering between reviews if its investable value in dollars reaches Value,
// or if it is at least Part of the index shares and its value reaches LeastValue.
type OfferingTest struct{ Value, Part, LeastValue Default }

// A Suspension rule puts a security on notice after Days business days without dealing, and deletes it after NoticeDays more.
type Suspension struct{ Days, NoticeDays Default }
