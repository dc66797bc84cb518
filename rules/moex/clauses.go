package moex

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// Holders.
var (
	stateHolder       = rules.Rule{Code: "state-holder", Clause: "MOEX 2.5.1"}
	treasuryShares    = rules.Rule{Code: "treasury", Clause: "MOEX 2.5.2"}
	encumbered        = rules.Rule{Code: "encumbered", Clause: "MOEX 2.5.3"}
	executive         = rules.Rule{Code: "executive", Clause: "MOEX 2.5.4"}
	executivesFamily  = rules.Rule{Code: "executive-family", Clause: "MOEX 2.5.5"}
	executivesCompany = rules.Rule{Code: "executive-company", Clause: "MOEX 2.5.6"}
	largeHolder       = rules.Rule{Code: "large-holder", Clause: "MOEX 2.5.7, 2.5.12"}
	affiliatedGroup   = rules.Rule{Code: "affiliated-group", Clause: "MOEX 2.5.7, 2.5.12"}
	portfolioHolder   = rules.Rule{Code: "portfolio-holder", Clause: "MOEX 2.5.8"}
	privateFund       = rules.Rule{Code: "private-or-sovereign-fund", Clause: "MOEX 2.5.9"}
	strategicHolder   = rules.Rule{Code: "strategic-holder", Clause: "MOEX 2.5.10"}
	lockedUp          = rules.Rule{Code: "locked-up", Clause: "MOEX 2.5.10"}
	nomineeAccount    = rules.Rule{Code: "nominee-account", Clause: "MOEX 2.5.11"}
)

// The factor.
var (
	freeFloat           = rules.Rule{Code: "free-float", Clause: "MOEX 2.2, 2.3"}
	zeroed              = rules.Zeroed.Citing("MOEX 2.6")
	fewHolders          = rules.Rule{Code: "few-holders", Clause: "MOEX 2.6.1"}
	lowLiquidity        = rules.Rule{Code: "liquidity-coefficient", Clause: "MOEX 2.6.2"}
	rounding            = rules.Rule{Code: "rounding", Clause: "MOEX 2.7"}
	quarterlyApproval   = rules.Rule{Code: "quarterly-approval", Clause: "MOEX 3.1, 3.5"}
	extraordinaryReview = rules.ExtraordinaryReview.Citing("MOEX 3.2")
	newListing          = rules.Rule{Code: "new-listing", Clause: "MOEX 3.2, 3.5"}
	addition            = rules.Rule{Code: "addition", Clause: "MOEX 1.3, 3.5"}
	floatBuffer         = rules.Rule{Code: "float-buffer", Clause: "MOEX 3.4"}
)

// What a committee may waive: the clauses that say "may" or "is entitled to".
var (
	bufferWaiver = rules.Waiver{Rule: floatBuffer, Aliases: []events.RuleCode{
		"buffer", "float_buffer", "moex-buffer", "moex.buffer", "3.4", "MOEX 3.4", "moex-3.4", "moex.3.4", "clause 3.4",
	}}
	holdersWaiver   = rules.Waiver{Rule: fewHolders, Aliases: []events.RuleCode{"holders", "2.6", "2.6.1", "MOEX 2.6.1"}}
	liquidityWaiver = rules.Waiver{Rule: lowLiquidity, Aliases: []events.RuleCode{"liquidity", "2.6", "2.6.2", "MOEX 2.6.2"}}
)
