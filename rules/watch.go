package rules

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
)

// A Watcher is a methodology with thresholds at which a weight changes, so that users want to hear who is near one.
type Watcher interface {
	// NearThresholds returns the thresholds that a security with this weight and these parts is close to, or has crossed.
	NearThresholds(c *Context, status Status, weight decimal.Decimal, parts Parts, within Margins) []Threshold
}

// Margins say how close to a threshold a figure must be to be watched. They choose what is shown, and decide no weight.
type Margins struct{ Headroom, Float decimal.Decimal }

// A Threshold is a level that a rule tests, with the security's own value.
type Threshold struct {
	Rule         events.RuleCode
	Value, Level decimal.Decimal
	// Name completes a phrase such as "over the minimum float".
	Name string
	// Lags says that the value follows the facts only at a review, so a forecast looks at it again on its last day.
	Lags bool
	// AtStake is how far the weight moves if the rule acts.
	AtStake decimal.Decimal
	// SharesLeft is how many shares can change hands before the value falls below the level. It is negative
	// once the value is below, and nil if no number of shares decides.
	SharesLeft *decimal.Decimal
	// Holding is the foreign holding at which the headroom equals the level, if the value is a headroom.
	Holding *decimal.Decimal
}
