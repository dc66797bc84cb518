// Package screens holds the tests of sections 5 and 6 of the FTSE GEIS ground rules, float and headroom aside.
// A screen runs only on data that was supplied. Without any it is "not tested", and the security passes.
package screens

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// The rules.
var (
	Country      = rules.Rule{Code: "country-classification", Clause: "GEIS 4.3, 7.3.1"}
	CompanyType  = rules.Rule{Code: "company-type", Clause: "GEIS 5.1.1"}
	SecurityType = rules.Rule{Code: "security-type", Clause: "GEIS 5.1.1, 5.2"}
	Receipt      = rules.Rule{Code: "depositary-receipt", Clause: "GEIS 5.2.3"}
	Venue        = rules.Rule{Code: "eligible-venue", Clause: "GEIS 8.1.3 E, Appendix A"}
	VotingRights = rules.Rule{Code: "voting-rights", Clause: "GEIS 6.1"}
	Liquidity    = rules.Rule{Code: "liquidity", Clause: "GEIS 6.3.1"}
	HighPrice    = rules.Rule{Code: "liquidity-exception", Clause: "GEIS 6.3.2"}
	Surveillance = rules.Rule{Code: "surveillance", Clause: "GEIS 6.4.1"}
	HFCAA        = rules.Rule{Code: "hfcaa", Clause: "GEIS 6.5.3"}
	Trading      = rules.Rule{Code: "trading-screen", Clause: "GEIS 6.6.1"}
	StockConnect = rules.Rule{Code: "stock-connect", Clause: "GEIS 7.4.2, 9.7"}
)

// A Failure is a screen that a security did not pass, and the records behind that.
type Failure struct {
	Rule   rules.Rule
	Causes []events.Seq
}

// outcome records a screen, and returns nil if it passed.
func outcome(c *rules.Context, rule rules.Rule, passed bool, causes []events.Seq, format string, args ...any) *Failure {
	c.Screen(rule, passed, format, args...)
	c.Cite(causes...)
	if passed {
		return nil
	}
	return &Failure{rule, causes}
}

type (
	number = *rules.Parameter[decimal.Decimal]
	count  = *rules.Parameter[int]
)

// Screens are the screens with their parameters.
type Screens struct {
	publicVotes number
	zoneHours   count

	turnoverToEnter, turnoverToStay           number
	monthsToEnter, monthsToStay, recentToStay count
	daysInMonth, leastMonths                  count
	highPrice, highValue                      number

	idleDays      count
	hfcaaBan      count
	connectCutOff *rules.Parameter[calendar.Rule]
}

// New defines the screens' parameters in a set.
func New(s *rules.ParameterSet) *Screens {
	const stated, assumed = rules.Stated, rules.Assumed
	return &Screens{
		publicVotes: s.Ratio("public_votes", "5%", stated, "GEIS 6.1.1", "More of a developed market company's votes than this must be in unrestricted hands."),
		zoneHours:   s.Count("receipt_zone_hours", "3", assumed, "GEIS 5.2.3", "Two exchanges up to this many hours apart are in a similar time zone."),

		turnoverToEnter: s.Ratio("liquidity_to_enter", "0.05%", assumed, "GEIS 6.3.1", "The part of its investable shares that a non-member must trade on a month's median day."),
		turnoverToStay:  s.Ratio("liquidity_to_stay", "0.04%", assumed, "GEIS 6.3.1", "The same for a member."),
		monthsToEnter:   s.Count("liquid_months_to_enter", "10", assumed, "GEIS 6.3.1", "The months of 12 in which a non-member must do so; pro rata, rounded up, if fewer are tested."),
		monthsToStay:    s.Count("liquid_months_to_stay", "8", assumed, "GEIS 6.3.1", "The same for a member."),
		recentToStay:    s.Count("liquid_recent_months", "4", assumed, "GEIS 6.3.1", "A member that fails still stays with this many of the last 6 months."),
		daysInMonth:     s.Count("liquidity_days", "5", assumed, "GEIS 6.3.1", "A month is tested if it has this many days with a reported volume."),
		leastMonths:     s.Count("liquidity_least_months", "3", assumed, "GEIS 6.3.1", "With fewer months to test than this, liquidity is not tested."),
		highPrice:       s.Amount("liquidity_exception_price", "20000", stated, "GEIS 6.3.2", "An illiquid convertible line stays above this price in USD."),
		highValue:       s.Amount("liquidity_exception_value", "200000000000", stated, "GEIS 6.3.2", "It also stays above this investable value in USD."),

		idleDays:      s.Count("untraded_days", "60", stated, "GEIS 6.6.1", "A security that did not trade on this many days of a year is not eligible."),
		hfcaaBan:      s.Count("hfcaa_ban_months", "12", stated, "GEIS 6.5.3", "Months from leaving the SEC's conclusive list to being eligible again."),
		connectCutOff: s.Day("stock_connect_cut_off", "third friday -29 days", stated, "GEIS 7.4.2", "The day on which a China A share must be on the Stock Connect list."),
	}
}
