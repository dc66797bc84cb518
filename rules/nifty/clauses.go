package nifty

import "github.com/floatbook/floatbook/rules"

// Holders.
var (
	promoter        = rules.Rule{Code: "promoter-group", Clause: "IWF"}
	strategicHolder = rules.Rule{Code: "strategic-holder", Clause: "IWF"}
	employeeTrust   = rules.Rule{Code: "employee-trust", Clause: "IWF"}
	lockedIn        = rules.Rule{Code: "locked-up", Clause: "IWF"}
	publicHolder    = rules.Rule{Code: "public-holder", Clause: "IWF"}
	treasuryShares  = rules.Rule{Code: "treasury"}
	notTradable     = rules.Rule{Code: "non-tradable"}
	stateHolder     = rules.Rule{Code: "state-holder"}
	boardMember     = rules.Rule{Code: "board-member"}
)

// The factor.
var (
	freeFloat       = rules.Rule{Code: "free-float", Clause: "IWF"}
	quarterlyReview = rules.Rule{Code: "quarterly-review", Clause: "IWF"}
	rounding        = rules.Rule{Code: "rounding"}
	selection       = rules.Rule{Code: "selection"}
)
