// Package actions holds the mechanics of corporate actions that all methodologies share.
//
// Beside each track of a weight runs a [Track] of index shares: the number of shares that
// the index uses. A split, scrip or rights issue changes that number on its ex-date. A
// takeover or conversion ends one line and adds shares to another, and a spin-off joins at
// the weight that holds exactly what the index received. An action takes its inputs on its own
// effective day: until then it is pending, and [Track.Amend] keeps what it scheduled up to date.
//
// The rest is each methodology's choice, which it states in its own treatment.go: the
// clauses to cite, and whether it has a buffer on index shares, a test that applies a large
// offering between reviews, own days for other changes of count, and a rule that deletes a
// suspended security. [For] turns that statement into [Rules] and parameters. A methodology
// takes further part by being a [Counter], and its track by being a [Remeasurer], an
// [OfferFollower], an [Heir], a [Barrier], a [Warned] or a [Supervisor].
package actions

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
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

// A Remeasurer is a methodology's track whose float follows a takeover between reviews.
type Remeasurer interface {
	// Remeasure schedules the float that a fact leaves, in place of any that it has scheduled.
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
	offeringDays, allotmentDays                        *rules.Parameter[int]
	changeDay                                          *rules.Parameter[calendar.Rule]
	offeringTest, suspensionRule, ownDays              *rules.Parameter[bool]
}

func (r *Rules) testsOfferings(c *rules.Context) bool       { return isOn(c, r.offeringTest) }
func (r *Rules) countsBetweenReviews(c *rules.Context) bool { return isOn(c, r.ownDays) }

func isOn(c *rules.Context, p *rules.Parameter[bool]) bool { return p != nil && p.At(c) }

// For returns the treatment that a methodology states, and adds its parameters to the methodology's own.
func For(m rules.Methodology) *Rules {
	var stated treatment.Treatment
	if provider, ok := m.(treatment.Provider); ok {
		stated = provider.Treatment()
	}
	clauses := stated.Clauses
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
	r.defineParameters(m.Parameters(), stated)
	return r
}

func (r *Rules) defineParameters(set *rules.ParameterSet, stated treatment.Treatment) {
	clauses := stated.Clauses
	if b := stated.Buffer; b != nil {
		r.buffer = define(set.Ratio, "shares_buffer", b.Size, clauses.SharesUpdate,
			"A review changes a member's index shares when the count differs from them by more than this.")
		r.unbufferedMonths = define(set.Months, "shares_unbuffered_months", b.UnbufferedMonths, clauses.SharesUpdate,
			"The reviews at which index shares follow any difference.")
	}
	if o := stated.OfferingTest; o != nil {
		r.offeringTest = define(set.Switch, "offering_test", o.Applies, clauses.Offering,
			"Whether an offering is tested for size, and a large one applied between reviews.")
		r.largeOffering = define(set.Amount, "offering_value", o.Value, clauses.Offering,
			"The value in USD of the investable shares added from which an offering is large.")
		r.offeringPart = define(set.Ratio, "offering_part", o.Part, clauses.Offering,
			"The part of the investable shares in force from which a smaller offering is large.")
		r.leastOffering = define(set.Amount, "offering_least_value", o.LeastValue, clauses.Offering,
			"The investable value in USD that such a smaller offering needs too.")
	}
	if s := stated.Suspension; s != nil {
		r.suspensionRule = define(set.Switch, "suspension_deletes", s.Applies, clauses.Suspension,
			"Whether a long suspension puts a security on notice, and then deletes it.")
		r.daysToNotice = define(set.Count, "suspension_days", s.Days, clauses.Suspension,
			"Business days of suspension after which a security is put on notice.")
		r.daysOnNotice = define(set.Count, "suspension_notice_days", s.NoticeDays, clauses.Suspension,
			"Further business days of suspension after which its deletion is announced.")
	}
	if d := stated.OwnDays; d != nil {
		r.ownDays = define(set.Switch, "shares_between_reviews", d.Applies, clauses.SharesUpdate,
			"Whether each change of the share count has its own day, and does not wait for a review.")
		r.offeringDays = define(set.Count, "offering_days", d.OfferingDays, clauses.Offering,
			"The business day after its payment day from which an offering's new shares count.")
		r.allotmentDays = define(set.Count, "allotment_days", d.AllotmentDays, clauses.Offering,
			"The business day after its payment day from which a third-party allotment's new shares count.")
		r.changeDay = define(set.Day, "shares_change_day", d.ChangeDay, clauses.SharesUpdate,
			"The day of the following month from which cancelled shares, and any other change of count, are followed.")
	}
}

func define[T any](
	kind func(name, value string, basis rules.Basis, clause, meaning string) *rules.Parameter[T],
	name string, d treatment.Default, clause, meaning string,
) *rules.Parameter[T] {
	return kind(name, d.Value, d.Basis, clause, meaning).SeenIn(d.Evidence)
}

// Follow starts following a security.
func (r *Rules) Follow() *Track {
	// A trace names steps by number, so those of index shares keep clear of the weight's.
	const firstStep = 1_000_000
	t := &Track{rules: r, Plan: rules.NewPlan(count{})}
	t.Numbered = firstStep
	return t
}
