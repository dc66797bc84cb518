package events

import (
	"cmp"
	"slices"

	"github.com/floatbook/floatbook/calendar"
)

type (
	// A HolderID names a holder within one security's register. It is often the holder's name, and so may be as long as a [Text].
	HolderID string
	// A GroupID joins holders who act together.
	GroupID string
	// A LockupID names a lock-up within one security.
	LockupID string
)

// A Holding is one line of a share register.
type Holding struct {
	Holder     HolderID `json:"holder"`
	Category   Category `json:"category"`
	Shares     Shares   `json:"shares"` // the total now held; 0 ends the holding
	Group      GroupID  `json:"group,omitzero"`
	Via        HolderID `json:"via,omitzero"` // the nominee whose line includes these shares
	Flags      []Flag   `json:"flags,omitempty,omitzero"`
	Encumbered Shares   `json:"encumbered,omitzero"`
	TypedBy    Typing   `json:"typed_by,omitzero"` // empty if the source stated the category
}

// Has reports whether the line carries any of the flags.
func (h *Holding) Has(flags ...Flag) bool {
	return slices.ContainsFunc(h.Flags, func(f Flag) bool { return slices.Contains(flags, f) })
}

// A Category is a kind of holder.
type Category string

// The categories.
const (
	Treasury          Category = "treasury"
	Director          Category = "director"
	DirectorFamily    Category = "director_family"
	DirectorCompany   Category = "director_company"
	Government        Category = "government"
	Strategic         Category = "strategic"
	NonTradable       Category = "non_tradable"
	PublicCompany     Category = "public_company"
	EmployeePlan      Category = "employee_plan"
	SovereignFund     Category = "sovereign_fund"
	PrivateEquity     Category = "private_equity"
	Founder           Category = "founder"
	FormerDirector    Category = "former_director"
	PrivateCompany    Category = "private_company"
	Individual        Category = "individual"
	Portfolio         Category = "portfolio"
	GovernmentPension Category = "government_pension"
	Nominee           Category = "nominee"
	Depository        Category = "depository"
)

// Choices lists the values.
func (Category) Choices() []string {
	return choices(Treasury, Director, DirectorFamily, DirectorCompany, Government, Strategic, NonTradable,
		PublicCompany, EmployeePlan, SovereignFund, PrivateEquity, Founder, FormerDirector, PrivateCompany,
		Individual, Portfolio, GovernmentPension, Nominee, Depository)
}

// A Flag qualifies a holding.
type Flag string

// The flags.
const (
	BoardSeat            Flag = "board_seat"
	ShareholderAgreement Flag = "shareholder_agreement"
	StrategicStatement   Flag = "strategic_statement"
	Swap                 Flag = "swap"
	Derivative           Flag = "derivative"
	Deemed               Flag = "deemed"
	PureInvestment       Flag = "pure_investment"
	Pooled               Flag = "pooled"
)

// Choices lists the values.
func (Flag) Choices() []string {
	return choices(BoardSeat, ShareholderAgreement, StrategicStatement, Swap, Derivative, Deemed, PureInvestment, Pooled)
}

// A Lockup binds a holder not to sell shares, or rewards it for keeping them.
type Lockup struct {
	ID      LockupID     `json:"lockup"`
	Holder  HolderID     `json:"holder"`
	Shares  Shares       `json:"shares"`
	Expires calendar.Day `json:"expires,omitzero"`
	Kind    LockupKind   `json:"kind,omitzero"`
}

// A LockupKind tells a lock-up from a retention incentive.
type LockupKind string

// The kinds of lock-up. LockIn is the default.
const (
	LockIn    LockupKind = "lockup"
	Incentive LockupKind = "incentive"
)

// Choices lists the values.
func (LockupKind) Choices() []string { return choices(LockIn, Incentive) }

// HoldingChanged replaces one line of the register.
type HoldingChanged struct{ Holding }

// RegisterReported replaces the whole register.
type RegisterReported struct {
	Holdings []Holding `json:"holdings"`
	Shares   *Shares   `json:"shares,omitzero"`
}

// FloatReported stands in for the register until a later holding or register event.
type FloatReported struct {
	FreeFloat Ratio `json:"free_float"`
}

// LockupStarted begins a lock-up, or restates one with the same id.
type LockupStarted struct{ Lockup }

// LockupExpired sets a lock-up's expiry date to the day on which the event is effective.
type LockupExpired struct {
	Lockup LockupID `json:"lockup"`
}

// HoldersCounted states how many shareholders there are.
type HoldersCounted struct {
	Count Count `json:"count"`
}

// Type implements [Data].
func (*HoldingChanged) Type() Type { return "holding.changed" }

// Type implements [Data].
func (*RegisterReported) Type() Type { return "register.reported" }

// Type implements [Data].
func (*FloatReported) Type() Type { return "float.reported" }

// Type implements [Data].
func (*LockupStarted) Type() Type { return "lockup.started" }

// Type implements [Data].
func (*LockupExpired) Type() Type { return "lockup.expired" }

// Type implements [Data].
func (*HoldersCounted) Type() Type { return "holders.counted" }

func (h *Holding) check() *Rejection {
	slices.Sort(h.Flags)
	h.Flags = slices.Compact(h.Flags)
	switch {
	case h.Encumbered > h.Shares:
		return Reject(CodeContradiction, "encumbered is %d, more than the %d shares held; correct either", h.Encumbered, h.Shares)
	case h.Via == h.Holder:
		return Reject(CodeContradiction, "via is the holder itself; name its nominee, or leave it out")
	}
	return nil
}

func (l *Lockup) check() *Rejection { //nolint:unparam // it implements checker
	l.Kind = cmp.Or(l.Kind, LockIn)
	return nil
}

func (r *RegisterReported) check() *Rejection {
	if r.Shares != nil && *r.Shares == 0 {
		return checkIssued(0)
	}
	return checkHolders(r.Holdings)
}

func checkHolders(holdings []Holding) *Rejection {
	return checkUnique("holdings", holdings, func(h Holding) HolderID { return h.Holder })
}

func checkUnique[Item any, ID ~string](list string, items []Item, id func(Item) ID) *Rejection {
	seen := make(map[ID]bool, len(items))
	for _, item := range items {
		if seen[id(item)] {
			return Reject(CodeRepeated, "%s lists %q twice; give it one line, or two different names", list, id(item))
		}
		seen[id(item)] = true
	}
	return nil
}
