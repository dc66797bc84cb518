package events

import "cmp"

// FOLChanged states the foreign ownership limit and its terms, replacing the earlier ones.
type FOLChanged struct {
	Limit               *Ratio     `json:"limit"` // nil: none any more
	PermissionThreshold *Ratio     `json:"permission_threshold,omitzero"`
	IndividualLimit     *Ratio     `json:"individual_limit,omitzero"` // of the free-float shares
	BindsUK             *bool      `json:"binds_uk,omitzero"`         // true by default
	Scope               LimitScope `json:"scope,omitzero"`
	UnlistedShares      Shares     `json:"unlisted_shares,omitzero"` // the company's other classes
	AboveLimit          AboveLimit `json:"above_limit,omitzero"`
}

// A LimitScope is what a limit is measured on.
type LimitScope string

// The scopes of a limit. PerSecurity is the default.
const (
	PerSecurity LimitScope = "security"
	PerCompany  LimitScope = "company"
)

// Choices lists the values.
func (LimitScope) Choices() []string { return choices(PerSecurity, PerCompany) }

// AboveLimit is what happens to a foreigner who buys above the limit.
type AboveLimit string

// The consequences. Barred is the default.
const (
	Barred            AboveLimit = "barred"
	ForfeitsDividends AboveLimit = "forfeits_dividends"
	ForfeitsVotes     AboveLimit = "forfeits_votes"
)

// Choices lists the values.
func (AboveLimit) Choices() []string { return choices(Barred, ForfeitsDividends, ForfeitsVotes) }

// ForeignHoldingReported is a reading of what foreigners hold: a ratio of the shares in issue, or a count.
type ForeignHoldingReported struct {
	Held   *Ratio  `json:"held,omitzero"`
	Shares *Shares `json:"shares,omitzero"`
}

// Type implements [Data].
func (*FOLChanged) Type() Type { return "fol.changed" }

// Type implements [Data].
func (*ForeignHoldingReported) Type() Type { return "foreign_holding.reported" }

// BindsUKInvestors reports whether the limit restricts investors from the United Kingdom.
func (f *FOLChanged) BindsUKInvestors() bool { return f.BindsUK == nil || *f.BindsUK }

func (f *FOLChanged) check() *Rejection {
	if f.BindsUKInvestors() {
		f.BindsUK = nil
	}
	f.Scope, f.AboveLimit = cmp.Or(f.Scope, PerSecurity), cmp.Or(f.AboveLimit, Barred)
	if f.UnlistedShares > 0 && f.Scope != PerCompany {
		return Reject(CodeContradiction, `unlisted_shares counts only for a company-wide limit; add "scope":"company", or leave it out`)
	}
	return nil
}

func (r *ForeignHoldingReported) check() *Rejection {
	switch {
	case r.Held == nil && r.Shares == nil:
		return Reject(CodeMissingField, "held and shares are both missing; give one")
	case r.Held != nil && r.Shares != nil:
		return Reject(CodeContradiction, "held and shares are both given; keep one")
	}
	return nil
}
