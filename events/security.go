package events

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/calendar"
)

// A CompanyID joins the lines of one company.
type CompanyID string

// A Profile is the descriptive fields of a security. In a [SecurityChanged], those left out stay as they are.
type Profile struct {
	Name           Text         `json:"name,omitzero"`
	Ticker         Text         `json:"ticker,omitzero"`
	ISIN           Text         `json:"isin,omitzero"`
	Classification Text         `json:"classification,omitzero"` // the industry code
	LegalForm      Text         `json:"legal_form,omitzero"`
	Incorporated   Country      `json:"incorporated,omitzero"`    // by default the security's country
	FiscalYearEnd  *Count       `json:"fiscal_year_end,omitzero"` // a month, 1 to 12
	SecurityType   SecurityType `json:"security_type,omitzero"`
	// ConvertsInto is a line of the same company into which this one converts without restriction.
	ConvertsInto SecurityID `json:"converts_into,omitzero"`
	// Exchange is the ISO 10383 market identifier code of the listing, and MarketSegment the exchange's name for its board.
	Exchange      Text `json:"exchange,omitzero"`
	MarketSegment Text `json:"market_segment,omitzero"`
}

// A Listing is what a registration and an IPO both state.
type Listing struct {
	Methodologies []Methodology `json:"methodologies"`
	Calendar      calendar.Name `json:"calendar"`
	Country       Country       `json:"country"`
	Shares        Shares        `json:"shares"`
	Company       CompanyID     `json:"company,omitzero"`
	Profile
	// Holdings is the register. Empty says that nothing is restricted; nil says nothing.
	Holdings    []Holding `json:"holdings,omitzero"`
	Lockups     []Lockup  `json:"lockups,omitzero"`
	FreeFloat   *Ratio    `json:"free_float,omitzero"`
	FOL         *Ratio    `json:"fol,omitzero"`
	ForeignHeld *Ratio    `json:"foreign_held,omitzero"`
	// Adjustment is a headroom adjustment that the security already has, and LastCut the day it last grew.
	Adjustment *Ratio       `json:"adjustment,omitzero"`
	LastCut    calendar.Day `json:"last_cut,omitzero"`
}

// SecurityRegistered introduces a security that already trades.
type SecurityRegistered struct {
	Listing
	Member *bool `json:"member,omitzero"` // true by default
	// Segment is the size segment that a member of FTSE GEIS already has.
	Segment Segment `json:"segment,omitzero"`
	// HeadroomDeletion is the day on which FTSE deleted a non-member for want of foreign headroom.
	HeadroomDeletion calendar.Day `json:"headroom_deletion,omitzero"`
}

// IPOListed introduces a new issue. It is effective on the first trading day.
type IPOListed struct {
	Listing
	OfferedShares     Shares  `json:"offered_shares,omitzero"`
	RetailShares      Shares  `json:"retail_shares,omitzero"`
	GreenshoeShares   Shares  `json:"greenshoe_shares,omitzero"`
	LockedShares      Shares  `json:"locked_shares,omitzero"`
	Kind              IPOKind `json:"kind,omitzero"`
	ForeignProhibited bool    `json:"foreign_prohibited,omitzero"`
	FloatExpected     bool    `json:"float_expected,omitzero"`
	// Predecessor is the listed company that this one continues, as after a stock transfer.
	Predecessor SecurityID `json:"predecessor,omitzero"`
}

// An IPOKind is the way in which a company comes to market.
type IPOKind string

// The kinds of IPO. Underwritten is the default.
const (
	Underwritten    IPOKind = "underwritten"
	Direct          IPOKind = "direct"
	BestEffort      IPOKind = "best_effort"
	DeSPAC          IPOKind = "de_spac"
	Demutualisation IPOKind = "demutualisation"
)

// Choices lists the values.
func (IPOKind) Choices() []string {
	return choices(Underwritten, Direct, BestEffort, DeSPAC, Demutualisation)
}

// SecurityChanged changes descriptive fields. The security's id never changes.
type SecurityChanged struct {
	Profile
	Country Country `json:"country,omitzero"`
}

// SecurityDelisted ends a security's trading.
type SecurityDelisted struct{}

// SharesChanged states the new total of shares in issue, treasury shares included.
type SharesChanged struct {
	Shares Shares `json:"shares"`
}

// SharesSplit gives New shares for each Old. It is effective on the ex-date.
type SharesSplit struct {
	New Count `json:"new"`
	Old Count `json:"old"`
}

// Type implements [Data].
func (*SecurityRegistered) Type() Type { return "security.registered" }

// Type implements [Data].
func (*IPOListed) Type() Type { return "ipo.listed" }

// Type implements [Data].
func (*SecurityChanged) Type() Type { return "security.changed" }

// Type implements [Data].
func (*SecurityDelisted) Type() Type { return "security.delisted" }

// Type implements [Data].
func (*SharesChanged) Type() Type { return "shares.changed" }

// Type implements [Data].
func (*SharesSplit) Type() Type { return "shares.split" }

// ListingOf returns the listing that data states, or nil if it is neither a registration nor an IPO.
func ListingOf(data Data) *Listing {
	switch data := data.(type) {
	case *SecurityRegistered:
		return &data.Listing
	case *IPOListed:
		return &data.Listing
	}
	return nil
}

// IsMember reports whether the security is in its indices from the start.
func (r *SecurityRegistered) IsMember() bool { return r.Member == nil || *r.Member }

var marketCode = regexp.MustCompile(`^[A-Z0-9]{4}$`)

func (p *Profile) check() *Rejection {
	if month := p.FiscalYearEnd; month != nil && (*month < 1 || *month > 12) {
		return Reject(CodeNumber, "fiscal_year_end is %d; write a month from 1 to 12", *month)
	}
	p.Exchange = Text(strings.ToUpper(string(p.Exchange)))
	if p.Exchange != "" && (!marketCode.MatchString(string(p.Exchange)) || p.Exchange == "NYSE") {
		return Reject(CodeUnknownValue, "exchange is %.50q; write its ISO 10383 market identifier code, such as XLON or XNYS", p.Exchange)
	}
	return nil
}

func (l *Listing) check() *Rejection {
	slices.Sort(l.Methodologies)
	l.Methodologies = slices.Compact(l.Methodologies)
	if l.Incorporated == l.Country {
		l.Incorporated = ""
	}
	switch {
	case len(l.Methodologies) == 0:
		return Reject(CodeMissingField, `methodologies is empty; name at least one, such as "ftse-uk"`)
	case l.Holdings == nil && l.FreeFloat == nil:
		return Reject(CodeMissingField, `holdings and free_float are both missing; give one, or "holdings":[] if nothing is restricted`)
	}
	return cmp.Or(
		checkIssued(l.Shares),
		checkHolders(l.Holdings),
		checkUnique("lockups", l.Lockups, func(l Lockup) LockupID { return l.ID }),
		l.Profile.check(),
	)
}

func (r *SecurityRegistered) check() *Rejection {
	if r.IsMember() && r.HeadroomDeletion != 0 {
		return Reject(CodeContradiction, `headroom_deletion is for a security that is out of the index; add "member":false, or leave it out`)
	}
	if r.IsMember() {
		r.Member = nil
	} else if r.Segment != "" {
		return Reject(CodeContradiction, "segment is %q, but member is false; leave one of them out", r.Segment)
	}
	return r.Listing.check()
}

func (i *IPOListed) check() *Rejection {
	i.Kind = cmp.Or(i.Kind, Underwritten)
	if withheld := i.RetailShares + i.GreenshoeShares + i.LockedShares; withheld > i.OfferedShares {
		return Reject(CodeContradiction, "retail_shares, greenshoe_shares and locked_shares add up to %d, more than the %d offered_shares "+
			"that include them; correct the counts", withheld, i.OfferedShares)
	}
	if i.OfferedShares-i.GreenshoeShares > i.Shares {
		return Reject(CodeContradiction, "offered_shares is %d, more than the %d shares in issue; correct either", i.OfferedShares, i.Shares)
	}
	return i.Listing.check()
}

func (s *SharesChanged) check() *Rejection { return checkIssued(s.Shares) }

func (s *SharesSplit) check() *Rejection {
	if s.New == 0 || s.Old == 0 {
		return Reject(CodeNumber, "new and old are %d and %d; write two numbers above 0, such as 3 and 1", s.New, s.Old)
	}
	return nil
}

func checkIssued(shares Shares) *Rejection {
	if shares == 0 {
		return Reject(CodeShareCount, "shares is 0; write the number of shares in issue")
	}
	return nil
}
