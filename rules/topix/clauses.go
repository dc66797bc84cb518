package topix

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// Holders.
var (
	treasuryShares  = rules.Rule{Code: "treasury", Clause: "FFW (5) b"}
	boardMember     = rules.Rule{Code: "board-member", Clause: "FFW (5) b"}
	notTradable     = rules.Rule{Code: "non-tradable", Clause: "FFW (5) b"}
	specifiedEquity = rules.Rule{Code: "specified-equity", Clause: "FFW (5) b"}
	topTen          = rules.Rule{Code: "top-ten", Clause: "FFW (5) b"}
	topTenException = rules.Rule{Code: "top-ten-exception", Clause: "FFW (5) b"}
	lockedUp        = rules.Rule{Code: "locked-up", Clause: "FFW (5) b"}
)

// The weight.
var (
	freeFloat           = rules.Rule{Code: "free-float", Clause: "FFW (1)"}
	roundUp             = rules.Rule{Code: "round-up", Clause: "FFW (2)"}
	periodicReview      = rules.Rule{Code: "periodic-review", Clause: "FFW (2)"}
	extraordinaryReview = rules.ExtraordinaryReview.Citing("FFW (3)")
	liquidityFactor     = rules.Rule{Code: "liquidity-factor", Clause: "FFW (4)"}
	inheritedFactor     = rules.Rule{Code: "inherited-liquidity-factor", Clause: "FFW (4)"}
	newListing          = rules.Rule{Code: "new-listing", Clause: "FFW (4)"}
	marketTransfer      = rules.Rule{Code: "market-transfer", Clause: "FFW (4)"}
	stockTransfer       = rules.Rule{Code: "stock-transfer", Clause: "FFW (4)"}
	addition            = rules.Rule{Code: "addition", Clause: "FFW (4)"}
	transition          = rules.Rule{Code: "transition", Clause: "FFW (6) a"}
	transitionLimit     = rules.Rule{Code: "transition-limit", Clause: "FFW (6) a"}
)

// What a committee may waive.
var (
	liquidityWaiver = rules.Waiver{Rule: liquidityFactor, Aliases: []events.RuleCode{"liquidity", "liquidity_factor", "4", "(4)"}}
	limitWaiver     = rules.Waiver{Rule: transitionLimit, Aliases: []events.RuleCode{"limit", "transition_limit"}}
)
