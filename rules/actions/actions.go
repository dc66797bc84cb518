// Package actions treats corporate actions, under every methodology. It keeps the
// share count that an index uses, and makes the changes of weight that an action causes.
//
// Clauses are those of the "FTSE Global Equity Index Series" ground rules v13.4 (GEIS).
// Its section 9 leaves the figures to a separate guide, so they are assumed parameters.
package actions

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

var (
	openingShares      = rules.Rule{Code: "opening-shares"}
	sharesUpdate       = rules.Rule{Code: "shares-update", Clause: "GEIS 9.2"}
	sharesBuffer       = rules.Rule{Code: "shares-buffer", Clause: "GEIS 9.2"}
	repeatedAction     = rules.Rule{Code: "repeated-action"}
	split              = rules.Rule{Code: "split", Clause: "GEIS 9.1"}
	scripIssue         = rules.Rule{Code: "scrip-issue", Clause: "GEIS 9.1"}
	rightsIssue        = rules.Rule{Code: "rights-issue", Clause: "GEIS 9.1"}
	rightsLapse        = rules.Rule{Code: "rights-lapse", Clause: "GEIS 9.1"}
	capitalRepayment   = rules.Rule{Code: "capital-repayment", Clause: "GEIS 9.1"}
	conversion         = rules.Rule{Code: "conversion", Clause: "GEIS 9.1"}
	offering           = rules.Rule{Code: "offering", Clause: "GEIS 9.1, 9.2, 9.3"}
	spinOff            = rules.Rule{Code: "spin-off", Clause: "GEIS 9.4"}
	suspension         = rules.Rule{Code: "suspension", Clause: "GEIS 9.5"}
	suspensionNotice   = rules.Rule{Code: "suspension-notice", Clause: "GEIS 9.5"}
	suspensionDeletion = rules.Rule{Code: "suspension-deletion", Clause: "GEIS 9.5"}
	resumption         = rules.Rule{Code: "resumption", Clause: "GEIS 9.5"}
	takeover           = rules.Rule{Code: "takeover", Clause: "GEIS 9.6"}
	dividend           = rules.Rule{Code: "dividend", Clause: "GEIS 10.1"}
)

// OnShares is the occasion of the decisions and landings that a [Track] adds to the trace of a weight.
const OnShares rules.Occasion = "index-shares"

// Entry marks an entry of the trace as a [Track]'s, so that it is not taken for the weight's own.
func Entry(e rules.Entry) rules.Entry {
	switch e.Occasion {
	case rules.OnLanding:
		e.Occasion, e.Title = OnShares, "index shares in force"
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

// A Barrier is a methodology's track that may for a time keep a member's index shares from rising (GEIS 6.5.3).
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
	buffer, largeOffering, offeringPart, leastOffering *rules.Parameter[decimal.Decimal]
	unbufferedMonths                                   *rules.Parameter[[]time.Month]
	daysToNotice, daysOnNotice                         *rules.Parameter[int]
}

// For adds the parameters of corporate actions to a methodology's own.
func For(m rules.Methodology) *Rules {
	set := m.Parameters()
	return &Rules{
		buffer: set.Ratio("shares_buffer", "1%", rules.Assumed, sharesBuffer.Clause,
			"A review changes a member's index shares when the count differs from them by more than this."),
		unbufferedMonths: set.Months("shares_unbuffered_months", "6", rules.Assumed, sharesBuffer.Clause,
			"The reviews at which index shares follow any difference."),
		largeOffering: set.Amount("offering_value", "1000000000", rules.Assumed, offering.Clause,
			"The investable value in USD from which an offering is applied between reviews."),
		offeringPart: set.Ratio("offering_part", "5%", rules.Assumed, offering.Clause,
			"The part of the index shares from which a smaller offering is applied between reviews."),
		leastOffering: set.Amount("offering_least_value", "250000000", rules.Assumed, offering.Clause,
			"The investable value in USD that such a smaller offering needs too."),
		daysToNotice: set.Count("suspension_days", "20", rules.Assumed, suspension.Clause,
			"Business days of suspension after which a security is put on notice."),
		daysOnNotice: set.Count("suspension_notice_days", "20", rules.Assumed, suspension.Clause,
			"Further business days of suspension after which its deletion is announced."),
	}
}

// Follow starts following a security.
func (r *Rules) Follow() *Track {
	// A trace names steps by number, so those of index shares keep clear of the weight's.
	const firstStep = 1_000_000
	t := &Track{rules: r, Plan: rules.NewPlan(count{})}
	t.Numbered = firstStep
	return t
}
