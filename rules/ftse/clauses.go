package ftse

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// Holders.
var (
	treasuryShares   = rules.Rule{Code: "treasury", Clause: "GEIS 7.3.2"}
	alwaysRestricted = rules.Rule{Code: "restricted-holder", Clause: "Float 1"}
	strategicHolder  = rules.Rule{Code: "strategic-holder", Clause: "Float 1"}
	lockedUp         = rules.Rule{Code: "locked-up", Clause: "Float 1"}
	largeHolder      = rules.Rule{Code: "large-holder", Clause: "Float 2"}
	concertParty     = rules.Rule{Code: "concert-party", Clause: "Float 2"}
	portfolioHolder  = rules.Rule{Code: "portfolio-holder", Clause: "Float 3"}
	nomineeAccount   = rules.Rule{Code: "nominee-account", Clause: "Float 4"}
)

// Free float.
var (
	freeFloat      = rules.Rule{Code: "free-float", Clause: "UK A"}
	floatUpdate    = rules.Rule{Code: "float-update", Clause: "GEIS 9.3"}
	floatBuffer    = rules.Rule{Code: "float-buffer", Clause: "GEIS 9.3"}
	lockupExpiry   = rules.Rule{Code: "lockup-expiry", Clause: "Float 1"}
	minimumFloat   = rules.Rule{Code: "minimum-float", Clause: "UK A"}
	globalMinimum  = minimumFloat.Citing("GEIS 6.2 A")
	warningStands  = rules.Rule{Code: "warning-notice", Clause: "Float 5 a, c, d"}
	lateWarning    = rules.Rule{Code: "warning-after-cut-off", Clause: "Float 5 b"}
	reviewAddition = rules.Rule{Code: "addition", Clause: "UK A, B"}
	globalAddition = reviewAddition.Citing("GEIS 7.2.1, 8.1.3 B")
	tradingRecord  = rules.Rule{Code: "trading-record", Clause: "GEIS 8.1.3 B"}
	fastEntry      = rules.Rule{Code: "fast-entry", Clause: "GEIS 8.1"}
)

// Foreign ownership.
var (
	foreignLimit     = rules.Rule{Code: "fol", Clause: "UK B, C.xii"}
	limitDecrease    = rules.Rule{Code: "fol-decrease", Clause: "UK B, C.x"}
	limitIncrease    = rules.Rule{Code: "fol-increase", Clause: "UK B"}
	limitTranche     = rules.Rule{Code: "fol-tranche", Clause: "UK C.ix"}
	reviewWeek       = rules.Rule{Code: "review-week", Clause: "UK C.x"}
	headroomTest     = rules.Rule{Code: "headroom", Clause: "UK C.ii"}
	entryHeadroom    = rules.Rule{Code: "entry-headroom", Clause: "UK C.i"}
	headroomCut      = rules.Rule{Code: "headroom-cut", Clause: "UK C.iii, vi, vii"}
	zeroHeadroom     = rules.Rule{Code: "zero-headroom", Clause: "UK C.iv, v"}
	headroomDeletion = rules.Rule{Code: "headroom-deletion", Clause: "UK C.vii"}
	headroomReversal = rules.Rule{Code: "headroom-reversal", Clause: "UK C.viii, xiv, xvii"}
	promotionBarred  = rules.Rule{Code: "promotion-barred", Clause: "UK C.xi"}
	individualLimit  = rules.Rule{Code: "individual-limit", Clause: "UK C.xiii"}
	headroomBan      = rules.Rule{Code: "headroom-ban", Clause: "UK C.xv"}
	headroomReturn   = rules.Rule{Code: "headroom-return", Clause: "UK C.xvi"}
)

// The global series alone. Its screens and its ranking name their own rules.
var (
	screenBan        = rules.Rule{Code: "screen-ban", Clause: "GEIS 6.4.1, 6.6.1"}
	lateSurveillance = rules.Rule{Code: "surveillance-after-cut-off", Clause: "GEIS 6.4.1"}
	postponement     = rules.Rule{Code: "surveillance-postponement", Clause: "GEIS 6.4.2"}
	listingSwitch    = rules.Rule{Code: "hfcaa-switch", Clause: "GEIS 6.5.2, 6.5.3"}
	inclusionFactor  = rules.Rule{Code: "inclusion-factor", Clause: "GEIS 7.6.2, Appendix D"}
	ownThresholds    = rules.Rule{Code: "fast-entry-levels", Clause: "GEIS 8.1, 8.1.2"}
	spacLockup       = rules.Rule{Code: "spac-lockup", Clause: "GEIS 8.1.3 C"}
	demutualisation  = rules.Rule{Code: "demutualisation", Clause: "GEIS 8.1.3 D"}
	ipoDisclosure    = rules.Rule{Code: "ipo-disclosure", Clause: "GEIS 8.1.3 G"}
	spinOffTest      = rules.Rule{Code: "spin-off-test", Clause: "GEIS 9.4"}
)

// What a committee may waive. UK B gives it discretion over the headroom test.
var (
	headroomWaiver = rules.Waiver{Rule: headroomTest, Aliases: []events.RuleCode{"headroom-test", "headroom_test", headroomCut.Code, "C", "C.ii"}}
	bufferWaiver   = rules.Waiver{Rule: floatBuffer, Aliases: []events.RuleCode{"buffer"}}
	minimumWaiver  = rules.Waiver{Rule: minimumFloat}
)

// Sources are the same for both series, each of which cites the other's document where its own is silent.
func (s *series) Sources() []rules.Source {
	return []rules.Source{
		{Short: "Float", Title: "FTSE Russell, Free Float Restrictions, v2.6"},
		{Short: "UK", Title: "FTSE UK Index Series Foreign Ownership Restrictions and Minimum Foreign Headroom Requirement, v1.7"},
		{Short: "GEIS", Title: "FTSE Global Equity Index Series, Ground Rules, v13.4"},
	}
}
