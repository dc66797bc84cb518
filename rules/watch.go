package rules

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
)

// A Watcher is a methodology with thresholds at which a weight changes, so that users want to hear who is near one.
type Watcher interface {
	// NearThresholds returns the thresholds that a security with these parts is close to, or has crossed.
	NearThresholds(c *Context, status Status, parts Parts) []Threshold
}

// A Threshold is a level that a rule tests, with the security's own value.
type Threshold struct {
	Rule         events.RuleCode
	Value, Level decimal.Decimal
	// Name completes a phrase such as "just over the minimum float".
	Name string
	// Lags says that the value follows the facts only at a review, so a forecast looks at it again on its last day.
	Lags bool
}
