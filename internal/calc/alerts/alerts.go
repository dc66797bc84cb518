// Package alerts finds what looks wrong in one security's facts.
//
// An [Alert] is never stored. [Of] works the list out from the facts as they stand, so a retraction,
// a confirmation or a later fact clears an alert by itself, and the list is the same live and replayed.
// Which reports count at all is decided earlier, in package facts, and here they are only put into words.
// Nothing in this package changes a weight or a notice.
package alerts

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A Code is the stable name of a kind of alert.
type Code string

// The codes.
const (
	ActionRepeated       Code = "action-repeated"
	ActionMoved          Code = "action-moved"
	LockupRepeated       Code = "lockup-repeated"
	ActionContradicts    Code = "action-contradicts"
	ActionsAlike         Code = "actions-alike"
	CountJump            Code = "count-jump"
	CountIgnoresSplit    Code = "count-ignores-split"
	CountIncludesSplit   Code = "count-includes-split"
	CloseJump            Code = "close-jump"
	CloseIgnoresSplit    Code = "close-ignores-split"
	CloseIncludesSplit   Code = "close-includes-split"
	LockupUnknown        Code = "lockup-unknown"
	RegisterInconsistent Code = "register-inconsistent"
	RegisterStale        Code = "register-stale"
	ForeignHoldingStale  Code = "foreign-holding-stale"
	HolderUntyped        Code = "holder-untyped"
)

var advice = map[Code]string{
	ActionRepeated:       "Retract the report that is wrong. If these are two actions, confirm this one, and both count.",
	ActionMoved:          "Confirm this report if the day has moved. If these are two actions, confirm the earlier one, and both count.",
	LockupRepeated:       "Retract the report that is wrong. If these are two lock-ups, confirm this one, and both count.",
	ActionContradicts:    "Retract the report that is wrong. If both are true, confirm this one, and both count.",
	ActionsAlike:         "Retract the report that is wrong. If these are two actions, confirm this one.",
	CountJump:            "Check the unit. Send the missing action or the right count, or confirm this one.",
	CountIgnoresSplit:    "Send the count after the split, retract the split, or confirm this count.",
	CountIncludesSplit:   "Send the count again with the ex-date as its effective day, or confirm it.",
	CloseJump:            "Check the unit and the currency. Send the missing action or the day's right close, or confirm this one.",
	CloseIgnoresSplit:    "Send closes as they were traded, unadjusted; or correct the split, or confirm this close.",
	CloseIncludesSplit:   "Send closes as they were traded, unadjusted; or correct the ex-date, or confirm this close.",
	LockupUnknown:        "Send the lock-up's start, or retract the expiry and send it with the right id.",
	RegisterInconsistent: "Correct the count or the holdings. Until then reviews keep the float in force.",
	RegisterStale:        "Send a newer register or float, or confirm this one.",
	ForeignHoldingStale:  "Send a newer foreign holding, or confirm this one.",
	HolderUntyped:        "Send holder.classified for the holder, or confirm the register.",
}

// Codes lists every code, sorted.
func Codes() []Code {
	codes := make([]Code, 0, len(advice))
	for code := range advice {
		codes = append(codes, code)
	}
	slices.Sort(codes)
	return codes
}

// IsAge reports whether the mere passing of time raises the alert.
func (c Code) IsAge() bool { return c == RegisterStale || c == ForeignHoldingStale }

// An Alert is something that looks wrong in a security's data.
type Alert struct {
	Security events.SecurityID `json:"security"`
	Code     Code              `json:"code"`
	// Raised is the day on which the last of its events was known, or on which a figure became too old.
	Raised calendar.Day `json:"raised"`
	// Held says that its first event contradicts another, and does not count until it is confirmed.
	Held   bool   `json:"held"`
	Detail string `json:"detail"`
	// Advice says what to do.
	Advice string `json:"advice"`
	// Stake is the part of the security's weight that is in doubt. It is 0 for a security that has no weight.
	Stake decimal.Decimal `json:"stake"`
	// Events has first the event that the alert is about, and then those that it was compared with.
	Events []events.Cause `json:"events"`
}

// String writes the alert on one line.
func (a Alert) String() string { return fmt.Sprintf("%s: %s: %s", a.Security, a.Code, a.Detail) }

// Sort puts the alerts with the most weight at stake first.
func Sort(list []Alert) {
	slices.SortStableFunc(list, func(a, b Alert) int {
		return cmp.Or(b.Stake.Cmp(a.Stake), cmp.Compare(a.Security, b.Security), cmp.Compare(a.Raised, b.Raised), cmp.Compare(a.Code, b.Code))
	})
}

// A Standing is a security's track under one methodology, with a context that has no trace.
type Standing struct {
	Context rules.Context
	Track   rules.Track
}

// Of returns the alerts of one security under some of its methodologies, at least one. It only reads.
func Of(standings []Standing, p *Parameters) []Alert {
	first := &standings[0].Context
	c := check{Security: first.Security, market: first.Market, today: first.Today, standings: standings, parameters: p, context: first}
	if c.Listed.Data == nil {
		return nil
	}
	c.asides()
	c.alike()
	c.expiries()
	c.counts()
	c.closes()
	c.register()
	c.ages()
	return c.found
}

// A check is one look at a security.
type check struct {
	*facts.Security
	market     *facts.Market
	today      calendar.Day
	standings  []Standing
	parameters *Parameters
	context    *rules.Context // for the parameters' day
	found      []Alert
}

var one = exact.Int(1)

// alert describes a finding about the first of some facts.
func (c *check) alert(code Code, stake exact.Fraction, about []facts.Stamp, format string, args ...any) *Alert {
	const places = 6
	a := &Alert{Security: c.ID, Code: code, Detail: fmt.Sprintf(format, args...), Advice: advice[code], Stake: stake.Round(places)}
	for _, stamp := range about {
		a.Raised = max(a.Raised, stamp.Known)
		if cause := (events.Cause{Seq: stamp.Seq}); !slices.Contains(a.Events, cause) {
			a.Events = append(a.Events, cause)
		}
	}
	return a
}

// raise lists an alert, unless it is nil or its event is confirmed.
func (c *check) raise(a *Alert) {
	if a != nil && !c.IsConfirmed(a.Events[0].Seq) {
		c.found = append(c.found, *a)
	}
}

// weight returns the security's largest weight in force.
func (c *check) weight() (largest exact.Fraction) {
	for _, s := range c.standings {
		_, weight := s.Track.InForce()
		largest = exact.Max(largest, exact.Of(weight))
	}
	return largest
}

// stakeOf returns the part of the weight that is in doubt when the security's value may be out by a factor, either way.
func (c *check) stakeOf(factor exact.Fraction) exact.Fraction {
	return c.weight().Mul(one.Sub(one.Div(spread(factor))))
}

// spread returns a factor above 0, or its inverse if that is larger.
func spread(factor exact.Fraction) exact.Fraction { return exact.Max(factor, one.Div(factor)) }

// times writes a factor for people.
func times(factor exact.Fraction) string {
	if factor.AtLeast(one) {
		return factor.Round(2).String() + " times"
	}
	return "1/" + spread(factor).Round(2).String() + " of"
}
