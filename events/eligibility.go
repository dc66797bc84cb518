package events

// eligibilityTypes are the facts that the FTSE GEIS screens and regional review read.
var eligibilityTypes = map[Scope][]Data{
	OfSecurity: {
		&ReceiptLinked{}, &VenueChanged{}, &VotesReported{},
		&SurveillanceStarted{}, &SurveillanceEnded{},
		&HFCAAListed{}, &HFCAARemoved{}, &LocalListingAnnounced{},
		&StockConnectAdded{}, &StockConnectRemoved{},
	},
	OfRegion:  {&RegionCompleted{}},
	OfCountry: {&CountryClassified{}, &InclusionFactorSet{}},
}

// A SecurityType is a class of security, as far as eligibility depends on it.
type SecurityType string

// The types of security.
const (
	Ordinary              SecurityType = "ordinary"
	Preferred             SecurityType = "preferred"
	ChinaA                SecurityType = "china_a"
	ChinaN                SecurityType = "china_n" // a Chinese company's US listing, be it a receipt or not
	DepositaryReceipt     SecurityType = "depositary_receipt"
	ConvertiblePreference SecurityType = "convertible_preference"
	LoanStock             SecurityType = "loan_stock"
	IneligibleStapled     SecurityType = "ineligible_stapled" // a unit with a part that is not eligible
	IneligibleClass       SecurityType = "ineligible_class"   // any other class that its country does not admit
)

// Choices lists the values.
func (SecurityType) Choices() []string {
	return choices(Ordinary, Preferred, ChinaA, ChinaN, DepositaryReceipt, ConvertiblePreference, LoanStock, IneligibleStapled, IneligibleClass)
}

// ReceiptLinked says that the security is a depositary receipt for a listed share.
type ReceiptLinked struct {
	Underlying SecurityID `json:"underlying"`
}

// Counterparties lists the other securities on which the subject's weight comes to depend.
func (r *ReceiptLinked) Counterparties() []SecurityID { return []SecurityID{r.Underlying} }

// VenueChanged says whether the exchange and market segment on which the security trades are eligible.
type VenueChanged struct {
	Eligible bool `json:"eligible"`
	Venue    Text `json:"venue,omitzero"`
}

// VotingRights are Votes for every PerShares shares. A non-voting class has 0 votes.
type VotingRights struct {
	Votes     Count  `json:"votes"`
	PerShares *Count `json:"per_shares,omitzero"` // 1 by default
}

// An UnlistedClass is voting shares that are not registered as a line of the company.
type UnlistedClass struct {
	Shares Shares `json:"shares"`
	VotingRights
	// FreeShares are those in unrestricted hands.
	FreeShares Shares `json:"free_shares,omitzero"`
	// SpecifiedWeighted marks a UK company's specified weighted voting rights shares.
	SpecifiedWeighted bool `json:"specified_weighted,omitzero"`
}

// VotesReported states the security's voting rights and, if Unlisted is not nil, all the company's unlisted classes.
type VotesReported struct {
	VotingRights
	Unlisted []UnlistedClass `json:"unlisted,omitzero"`
	// ControlChanged says that specified weighted voting rights have come to apply on all matters.
	ControlChanged bool `json:"control_changed,omitzero"`
}

// Type implements [Data].
func (*ReceiptLinked) Type() Type { return "receipt.linked" }

// Type implements [Data].
func (*VenueChanged) Type() Type { return "venue.changed" }

// Type implements [Data].
func (*VotesReported) Type() Type { return "votes.reported" }

func (v *VotingRights) check() *Rejection {
	switch {
	case v.PerShares == nil:
	case *v.PerShares == 0:
		return Reject(CodeNumber, `per_shares is 0; write 10 for one vote in ten shares, or "votes":0 for a non-voting class`)
	case *v.PerShares == 1:
		v.PerShares = nil
	}
	return nil
}

func (u *UnlistedClass) check() *Rejection {
	if u.FreeShares > u.Shares {
		return Reject(CodeContradiction, "free_shares is %d, more than the %d shares of the class; correct either", u.FreeShares, u.Shares)
	}
	return u.VotingRights.check()
}
