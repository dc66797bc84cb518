package screens

import (
	"strings"
	"time"
	"unicode"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/countries"
)

// The companies of GEIS 5.1.1, by the letters and digits of their industry code or legal form.
var (
	investmentVehicles = map[string]bool{"30204000": true, "30205000": true}
	ineligibleForms    = map[string]bool{
		"llp": true, "limitedliabilitypartnership": true,
		"lp": true, "limitedpartnership": true,
		"mlp": true, "masterlimitedpartnership": true,
		"llc": true, "limitedliabilitycompany": true,
		"bdc": true, "businessdevelopmentcompany": true,
	}
)

// plain makes "L.L.C." and "llc" the same.
func plain(text events.Text) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, string(text))
}

// Universe tests what puts a security in its region's universe: its country, company, type and venue (GEIS 7.3.1).
func Universe(c *rules.Context, p *events.SecurityChanged, class countries.Class, v facts.AsOf) *Failure {
	// A security that was registered as a member after its country had left is taken at its word.
	if class.Seq != 0 || (class.Excluded() && class.Since > c.Security.Listed.Effective) {
		if f := outcome(c, Country, !class.Excluded(), []events.Seq{class.Seq}, "%s is classified as %s", p.Country, class.Status); f != nil {
			return f
		}
	}
	if p.Classification == "" && p.LegalForm == "" {
		c.Note(CompanyType, rules.NotTested, "no classification or legal form was supplied")
	} else if f := companyType(c, p, v); f != nil {
		return f
	}
	if p.SecurityType == "" {
		c.Note(SecurityType, rules.NotTested, "no security type was supplied")
	} else if f := securityType(c, p, v); f != nil {
		return f
	}
	if eligible, by := OnEligibleVenue(c, v); !eligible {
		return &Failure{Venue, []events.Seq{by}}
	}
	return nil
}

// Admitted tests a non-member against the lists of countries and of their classes (GEIS Appendices B, D and E).
func Admitted(c *rules.Context, p *events.SecurityChanged, class countries.Class) *Failure {
	causes := []events.Seq{class.Seq}
	if !class.Included() {
		return outcome(c, Country, false, causes, "%s is not in the series; a country.classified event can bring it in", p.Country)
	}
	if admits, known := class.Admits(p.Country, p.SecurityType); p.SecurityType != "" && known && !admits {
		return outcome(c, SecurityType, false, causes, "a security of type %s is not an eligible class in %s", p.SecurityType, p.Country)
	}
	return nil
}

func companyType(c *rules.Context, p *events.SecurityChanged, v facts.AsOf) *Failure {
	switch {
	case investmentVehicles[plain(p.Classification)]:
		causes := statedBy(c, v, func(q *events.Profile) bool { return q.Classification != "" })
		return outcome(c, CompanyType, false, causes, "ICB subsector %s is for investment vehicles", p.Classification)
	case ineligibleForms[plain(p.LegalForm)]:
		causes := statedBy(c, v, func(q *events.Profile) bool { return q.LegalForm != "" })
		return outcome(c, CompanyType, false, causes, "the legal form %q is not eligible", p.LegalForm)
	}
	return outcome(c, CompanyType, true, nil, "neither its classification nor its legal form is ruled out")
}

func securityType(c *rules.Context, p *events.SecurityChanged, v facts.AsOf) *Failure {
	causes := statedBy(c, v, func(q *events.Profile) bool { return q.SecurityType != "" })
	switch p.SecurityType {
	case events.ConvertiblePreference, events.LoanStock, events.IneligibleStapled, events.IneligibleClass:
		return outcome(c, SecurityType, false, causes, "a security of type %s is not eligible", p.SecurityType)
	case events.DepositaryReceipt:
		if _, linked := Underlying(c.Security, v); !linked {
			return outcome(c, Receipt, false, causes, "a receipt with no listed underlying share is not eligible")
		}
	default:
	}
	return outcome(c, SecurityType, true, causes, "it is of type %s", p.SecurityType)
}

// statedBy returns the record that last stated a field of the profile.
func statedBy(c *rules.Context, v facts.AsOf, states func(*events.Profile) bool) []events.Seq {
	seq := c.Security.Listed.Seq
	for change := range facts.All[*events.SecurityChanged](c.Security.Other, v) {
		if change.Rank >= c.Security.Listed.Rank && states(&change.Data.Profile) {
			seq = change.Seq
		}
	}
	return []events.Seq{seq}
}

// Underlying returns the link of a depositary receipt to its share.
func Underlying(s *facts.Security, v facts.AsOf) (facts.Dated[*events.ReceiptLinked], bool) {
	return facts.Latest[*events.ReceiptLinked](s.Actions, v)
}

// SimilarZone tests that a receipt trades in much the same hours as its underlying share (GEIS 5.2.3).
func (s *Screens) SimilarZone(c *rules.Context, underlying *calendar.Calendar, day calendar.Day) bool {
	apart, most := c.Calendar.Start(day).Sub(underlying.Start(day)).Abs(), time.Duration(s.zoneHours.At(c))*time.Hour
	return c.Screen(Receipt, apart <= most, "the two exchanges are %s apart, and may be up to %s", apart, most)
}
