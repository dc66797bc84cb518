// Package actions holds the mechanics of corporate actions that all methodologies share.
//
// Beside each track of a weight runs a [Track] of index shares: the number of shares that
// the index uses. A split, scrip or rights issue changes that number on its ex-date. A
// takeover or conversion ends one line and adds shares to another, and a spin-off joins at
// its parent's weight. Any other change in the shares in issue waits for a review.
//
// The rest is each methodology's choice, which it states in its own treatment.go: the
// clauses to cite, and whether it has a buffer on index shares, a test that applies a large
// offering between reviews, and a rule that deletes a suspended security. [For] turns that
// statement into [Rules] and parameters. A methodology takes further part by being a
// [Counter], and its track by being a [Remeasurer], a [Barrier] or a [Supervisor].
package actions

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/treatment"
)

var (
	openingShares  = rules.Rule{Code: "opening-shares"}
	repeatedAction = rules.Rule{Code: "repeated-action"}
)

// OnShares is the occasion of the decisions and landings that a [Track] adds to the trace of a weight.
const OnShares rules.Occasion = "index-shares"

// Entry marks an entry of the trace as a [Track]'s, so that it is not taken for the weight's own.
func Entry(e rules.Entry) rules.Entry {
	switch e.Occasion {
	case rules.OnLanding:
		e.Occasion, e.Title, e.SharesLanded = OnShares, "index shares in force", true
	case rules.OnDecision:
		e.Occasion = OnShares
	default:
	}
	return e
}

// A Counter is a methodology whose weights are not a part of all the shares in issue.
type Counter interface {
	// CountShares returns the shares to which a weight applies.
	CountShares(c *rules.Context, v facts.AsOf) exact.Fraction
}

// A Remeasurer is a methodology's track whose float follows a large offering or a takeover between reviews.
type Remeasurer interface {
	// Remeasure schedules the float that a fact leaves.
	Remeasure(c *rules.Context, by rules.Rule, cause facts.Stamp)
}

// A Barrier is a methodology's track that may for a time keep a member's index shares from rising.
type Barrier interface {
	// BarsNewShares reports whether it does now, and traces why.
	BarsNewShares(c *rules.Context) bool
}

func barsNewShares(c *rules.Context) bool {
	barrier, ok := weightOf(c).(Barrier)
	return ok && barrier.BarsNewShares(c)
}

// Rules are one methodology's treatment of corporate actions.
type Rules struct {
	sharesUpdate, sharesBuffer, offering, spinOff, takeover, dividend         rules.Rule
	split, scripIssue, rightsIssue, rightsLapse, capitalRepayment, conversion rules.Rule
	suspension, suspensionNotice, suspensionDeletion, resumption              rules.Rule

	// The parameters of a rule that the methodology does not have are nil.
	buffer, largeOffering, offeringPart, leastOffering *rules.Parameter[decimal.Decimal]
	unbufferedMonths                                   *rules.Parameter[[]time.Month]
	daysToNotice, daysOnNotice                         *rules.Parameter[int]
}

// For returns the treatment that a methodology states, and adds its parameters to the methodology's own.
func For(m rules.Methodology) *Rules {
	var stated treatment.Treatment
	if provider, ok := m.(treatment.Provider); ok {
		stated = provider.Treatment()
	}
	clauses, set := stated.Clauses, m.Parameters()
	r := &Rules{
		sharesUpdate:       rules.Rule{Code: "shares-update", Clause: clauses.SharesUpdate},
		sharesBuffer:       rules.Rule{Code: "shares-buffer", Clause: clauses.SharesUpdate},
		split:              rules.Rule{Code: "split", Clause: clauses.CapitalChange},
		scripIssue:         rules.Rule{Code: "scrip-issue", Clause: clauses.CapitalChange},
		rightsIssue:        rules.Rule{Code: "rights-issue", Clause: clauses.CapitalChange},
		rightsLapse:        rules.Rule{Code: "rights-lapse", Clause: clauses.CapitalChange},
		capitalRepayment:   rules.Rule{Code: "capital-repayment", Clause: clauses.CapitalChange},
		conversion:         rules.Rule{Code: "conversion", Clause: clauses.CapitalChange},
		offering:           rules.Rule{Code: "offering", Clause: clauses.Offering},
		spinOff:            rules.Rule{Code: "spin-off", Clause: clauses.SpinOff},
		suspension:         rules.Rule{Code: "suspension", Clause: clauses.Suspension},
		suspensionNotice:   rules.Rule{Code: "suspension-notice", Clause: clauses.Suspension},
		suspensionDeletion: rules.Rule{Code: "suspension-deletion", Clause: clauses.Suspension},
		resumption:         rules.Rule{Code: "resumption", Clause: clauses.Suspension},
		takeover:           rules.Rule{Code: "takeover", Clause: clauses.Takeover},
		dividend:           rules.Rule{Code: "dividend", Clause: clauses.Dividend},
	}
	if b := stated.Buffer; b != nil {
		r.buffer = set.Ratio("shares_buffer", b.Size.Value, b.Size.Basis, clauses.SharesUpdate,
			"A review changes a member's index shares when the count differs from them by more than this.")
		r.unbufferedMonths = set.Months("shares_unbuffered_months", b.UnbufferedMonths.Value, b.UnbufferedMonths.Basis, clauses.SharesUpdate,
			"The reviews at which index shares follow any difference.")
	}
	if o := stated.OfferingTest; o != nil {
		r.largeOffering = set.Amount("offering_value", o.Value.Value, o.Value.Basis, clauses.Offering,
			"The investable value in USD from which an offering is applied between reviews.")
		r.offeringPart = set.Ratio("offering_part", o.Part.Value, o.Part.Basis, clauses.Offering,
			"The part of the index shares from which a smaller offering is applied between reviews.")
		r.leastOffering = set.Amount("offering_least_value", o.LeastValue.Value, o.LeastValue.Basis, clauses.Offering,
			"The investable value in USD that such a smaller offering needs too.")
	}
	if s := stated.Suspension; s != nil {
		r.daysToNotice = set.Count("suspension_days", s.Days.Value, s.Days.Basis, clauses.Suspension,
			"Business days of suspension after which a security is put on notice.")
		r.daysOnNotice = set.Count("suspension_notice_days", s.NoticeDays.Value, s.NoticeDays.Basis, clauses.Suspension,
			"Further business days of suspension after which its deletion is announced.")
	}
	return r
}

// Follow starts following a security.
func (r *Rules) Follow() *Track {
	// A trace names steps by number, so those of index shares keep clear of the weight's.
	const firstStep = 1_000_000
	t := &Track{rules: r, Plan: rules.NewPlan(count{})}
	t.Numbered = firstStep
	return t
}
