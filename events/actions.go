package events

// actionTypes are the corporate actions, and the tax on their dividends.
var actionTypes = map[Scope][]Data{
	OfSecurity: {
		&ScripIssued{}, &RightsIssued{}, &CapitalRepaid{}, &DividendDeclared{},
		&SharesOffered{}, &SharesRepurchased{},
		&SharesConverted{}, &SpinoffDistributed{}, &TakeoverCompleted{},
		&TradingSuspended{}, &TradingResumed{},
	},
	OfCountry: {&WithholdingChanged{}},
}

// Terms are New shares for each Old that is held.
type Terms struct {
	New Count `json:"new"`
	Old Count `json:"old"`
}

// ScripIssued gives further shares for nothing, as a bonus issue or stock dividend does. It is effective on the ex-date.
type ScripIssued struct{ Terms }

// RightsIssued offers holders further shares at a price. It is effective on the ex-date.
type RightsIssued struct {
	Terms
	Price    Amount   `json:"price"`
	Currency Currency `json:"currency"`
}

// CapitalRepaid returns an amount on each share, as a special dividend does too. It is effective on the ex-date.
type CapitalRepaid struct {
	Amount   Amount   `json:"amount"`
	Currency Currency `json:"currency"`
}

// DividendDeclared is an ordinary cash dividend on each share, before tax. It is effective on the ex-date.
type DividendDeclared struct {
	Amount   Amount   `json:"amount"`
	Currency Currency `json:"currency"`
	// Withholding replaces the rate of the country of incorporation, for this dividend.
	Withholding *Ratio `json:"withholding,omitzero"`
}

// WithholdingChanged is the tax that the event's subject, a country, withholds from a foreign institution's dividends.
type WithholdingChanged struct {
	Rate Ratio `json:"rate"`
}

// A Sale is shares with which a holder in the register parts.
type Sale struct {
	Holder HolderID `json:"holder"`
	Shares Shares   `json:"shares"`
}

// SharesOffered is a sale to the public of new Shares, of holders' shares, or of both.
type SharesOffered struct {
	Shares   Shares   `json:"shares,omitzero"`
	Sellers  []Sale   `json:"sellers,omitempty,omitzero"`
	Price    *Amount  `json:"price,omitzero"` // by default the latest close
	Currency Currency `json:"currency,omitzero"`
	// Allotment is true for a placing with named third parties.
	Allotment bool `json:"allotment,omitzero"`
}

// SharesRepurchased is a buy-back. The shares are cancelled, unless Treasury names the line that keeps them.
type SharesRepurchased struct {
	Shares   Shares   `json:"shares"`
	Sellers  []Sale   `json:"sellers,omitempty,omitzero"` // the rest come from the market
	Treasury HolderID `json:"treasury,omitzero"`
}

// TradingSuspended is effective on the first day without dealing.
type TradingSuspended struct {
	Reason Text `json:"reason,omitzero"`
}

// TradingResumed is effective on the first day of dealing after a suspension.
type TradingResumed struct{}

// Type implements [Data].
func (*ScripIssued) Type() Type { return "scrip.issued" }

// Type implements [Data].
func (*RightsIssued) Type() Type { return "rights.issued" }

// Type implements [Data].
func (*CapitalRepaid) Type() Type { return "capital.repaid" }

// Type implements [Data].
func (*DividendDeclared) Type() Type { return "dividend.declared" }

// Type implements [Data].
func (*WithholdingChanged) Type() Type { return "withholding.changed" }

// Type implements [Data].
func (*SharesOffered) Type() Type { return "shares.offered" }

// Type implements [Data].
func (*SharesRepurchased) Type() Type { return "shares.repurchased" }

// Type implements [Data].
func (*TradingSuspended) Type() Type { return "trading.suspended" }

// Type implements [Data].
func (*TradingResumed) Type() Type { return "trading.resumed" }

func (t *Terms) check() *Rejection { return (&SharesSplit{New: t.New, Old: t.Old}).check() }

func (o *SharesOffered) check() *Rejection {
	sold, rejection := checkSales(o.Sellers)
	switch {
	case rejection != nil:
		return rejection
	case o.Shares+sold == 0:
		return Reject(CodeMissingField, "shares and sellers offer nothing; give the new shares, the holders who sell, or both")
	}
	return checkPriced("price", o.Price, o.Currency)
}

func (r *SharesRepurchased) check() *Rejection {
	sold, rejection := checkSales(r.Sellers)
	switch {
	case rejection != nil:
		return rejection
	case r.Shares == 0:
		return Reject(CodeShareCount, "shares is 0; write the number of shares bought back")
	case sold > r.Shares:
		return Reject(CodeContradiction, "sellers sell %d shares, more than the %d bought back; correct either", sold, r.Shares)
	}
	return nil
}

func checkSales(sales []Sale) (sold Shares, rejection *Rejection) {
	for _, sale := range sales {
		sold += sale.Shares
		if sold > MaxShares {
			return 0, Reject(CodeShareCount, "sellers sell over 10^15 shares; correct the counts")
		}
	}
	return sold, checkUnique("sellers", sales, func(s Sale) HolderID { return s.Holder })
}

func checkPriced(name string, amount *Amount, currency Currency) *Rejection {
	switch {
	case amount != nil && currency == "":
		return Reject(CodeMissingField, "currency is missing; %s needs it", name)
	case amount == nil && currency != "":
		return Reject(CodeMissingField, "%s is missing; add it, or leave currency out", name)
	}
	return nil
}
