package events

import "github.com/floatbook/floatbook/calendar"

// WarningIssued is a regulator's notice that a company is in few hands.
type WarningIssued struct {
	Authority Text `json:"authority,omitzero"`
}

// WarningRescinded withdraws the named authority's warning or, with none named, every warning.
type WarningRescinded struct {
	Authority Text `json:"authority,omitzero"`
}

// WarningCleared is the index provider's finding that the concern behind a warning is gone.
type WarningCleared struct {
	Authority Text `json:"authority,omitzero"`
}

// DecisionMade is an index committee's use of its discretion.
type DecisionMade struct {
	Methodology Methodology    `json:"methodology"`
	Reason      Text           `json:"reason"`
	Action      Action         `json:"action"`
	Holder      HolderID       `json:"holder,omitzero"` // Classify
	As          Treatment      `json:"as,omitzero"`     // Classify
	Rule        RuleCode       `json:"rule,omitzero"`   // Waive
	Review      calendar.Month `json:"review,omitzero"` // Freeze
	// Until is the last day of a classification, waiver or zero weight. Without it, the decision stands.
	Until calendar.Day `json:"until,omitzero"`

	// The rest are the parts of a standing that action Set replaces. Those left out stay as they are.
	FreeFloat   *Ratio  `json:"free_float,omitzero"`
	IndexShares *Shares `json:"index_shares,omitzero"`
	Adjustment  *Ratio  `json:"adjustment,omitzero"` // for headroom
	Member      *bool   `json:"member,omitzero"`
	// FOL is the foreign ownership limit in force. One of 100% is none.
	FOL *Ratio `json:"fol,omitzero"`
	// LowLiquidity says whether the liquidity factor of TOPIX applies.
	LowLiquidity *bool `json:"low_liquidity,omitzero"`
}

// An Action is what a committee decides.
type Action string

// The actions.
const (
	Classify Action = "classify"
	Review   Action = "review"
	Waive    Action = "waive"
	Zero     Action = "zero"
	Freeze   Action = "freeze"
	Set      Action = "set"
)

// Choices lists the values.
func (Action) Choices() []string { return choices(Classify, Review, Waive, Zero, Freeze, Set) }

// A Treatment says whether a holder's shares are in the free float.
type Treatment string

// The treatments.
const (
	Free       Treatment = "free"
	Restricted Treatment = "restricted"
)

// Choices lists the values.
func (Treatment) Choices() []string { return choices(Free, Restricted) }

// Type implements [Data].
func (*WarningIssued) Type() Type { return "warning.issued" }

// Type implements [Data].
func (*WarningRescinded) Type() Type { return "warning.rescinded" }

// Type implements [Data].
func (*WarningCleared) Type() Type { return "warning.cleared" }

// Type implements [Data].
func (*DecisionMade) Type() Type { return "decision.made" }

func (d *DecisionMade) check() *Rejection {
	for _, f := range []struct {
		name   string
		given  bool
		action Action
	}{
		{"holder", d.Holder != "", Classify},
		{"as", d.As != "", Classify},
		{"rule", d.Rule != "", Waive},
		{"review", d.Review != 0, Freeze},
	} {
		switch {
		case !f.given && d.Action == f.action:
			return Reject(CodeMissingField, "%s is missing; action %q needs it", f.name, d.Action)
		case f.given && d.Action != f.action:
			return Reject(CodeContradiction, "%s belongs to action %q, not %q; leave it out", f.name, f.action, d.Action)
		}
	}
	if d.Until != 0 && (d.Action == Review || d.Action == Freeze || d.Action == Set) {
		return Reject(CodeContradiction, "until means nothing for action %q; leave it out", d.Action)
	}
	return d.checkSet()
}

// SetFields returns the JSON names of the parts of a standing that the decision gives.
func (d *DecisionMade) SetFields() []string {
	var names []string
	for _, f := range []struct {
		name  string
		given bool
	}{
		{"free_float", d.FreeFloat != nil},
		{"index_shares", d.IndexShares != nil},
		{"adjustment", d.Adjustment != nil},
		{"member", d.Member != nil},
		{"fol", d.FOL != nil},
		{"low_liquidity", d.LowLiquidity != nil},
	} {
		if f.given {
			names = append(names, f.name)
		}
	}
	return names
}

func (d *DecisionMade) checkSet() *Rejection {
	switch given := d.SetFields(); {
	case d.Action != Set && len(given) > 0:
		return Reject(CodeContradiction, "%s belongs to action %q, not %q; leave it out", given[0], Set, d.Action)
	case d.Action == Set && len(given) == 0:
		return Reject(CodeMissingField, "action %q has nothing to set; give free_float, index_shares, adjustment or member", Set)
	case d.IndexShares != nil && *d.IndexShares == 0:
		return Reject(CodeShareCount, `index_shares is 0; write a number above 0, or "member":false to take the security out`)
	}
	return nil
}
