// Package countries says where FTSE GEIS puts a country: its status, its region and how much of it is included.
package countries

import (
	"cmp"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A Class is a country's status and region. Both are empty for a country of which nothing is known.
type Class struct {
	Status events.MarketStatus
	Region events.Region
	// Seq is the record that classified the country, or 0 if the ground rules did.
	Seq events.Seq
}

// appendices holds GEIS Appendices B and E.
var appendices = func() map[events.Country]Class {
	classes := map[events.Country]Class{}
	for region, byStatus := range map[events.Region][3]string{
		events.AsiaPacific:      {"AU HK KR NZ SG", "MY TH TW", "ID IN PH"},
		events.China:            {"", "", "CN"},
		events.DevelopedEurope:  {"AT BE CH DE DK ES FI FR GB IE IT LU NL NO PL PT SE", "", ""},
		events.EmergingEurope:   {"", "CZ GR HU TR", "IS RO"},
		events.Japan:            {"JP", "", ""},
		events.LatinAmerica:     {"", "BR MX", "CL CO"},
		events.MiddleEastAfrica: {"IL", "ZA", "AE EG KW QA SA"},
		events.NorthAmerica:     {"CA US", "", ""},
	} {
		for i, status := range []events.MarketStatus{events.Developed, events.AdvancedEmerging, events.SecondaryEmerging} {
			for country := range strings.FieldsSeq(byStatus[i]) {
				classes[events.Country(country)] = Class{Status: status, Region: region}
			}
		}
	}
	return classes
}()

// Of returns a country's class in a view.
func Of(m *facts.Market, country events.Country, v facts.AsOf) Class {
	class := appendices[country]
	for f := range facts.All[*events.CountryClassified](facts.About[*events.CountryClassified](m, country), v) {
		// Europe alone is divided by status (GEIS 7.1.1).
		if class.Region == events.DevelopedEurope || class.Region == events.EmergingEurope {
			class.Region = events.EmergingEurope
			if f.Data.Status == events.Developed {
				class.Region = events.DevelopedEurope
			}
		}
		class = Class{f.Data.Status, cmp.Or(f.Data.Region, class.Region), f.Seq}
	}
	return class
}

// Excluded reports whether an event has put the country outside the series.
func (c Class) Excluded() bool { return c.Status == events.Frontier || c.Status == events.Unclassified }

// Tranche returns the latest inclusion factor that was set for a country's securities of a type.
// China's A shares are a market of their own, which a factor for the whole country does not reach.
func Tranche(m *facts.Market, country events.Country, kind events.SecurityType, v facts.AsOf) (latest facts.Dated[*events.InclusionFactorSet], found bool) {
	for f := range facts.All[*events.InclusionFactorSet](facts.About[*events.InclusionFactorSet](m, country), v) {
		if f.Data.SecurityType == kind || (f.Data.SecurityType == "" && kind != events.ChinaA) {
			latest, found = f, true
		}
	}
	return latest, found
}

// Completed returns the record that declares a region complete in a view, or 0.
func Completed(m *facts.Market, region events.Region, v facts.AsOf) events.Seq {
	if f, found := facts.Latest[*events.RegionCompleted](facts.About[*events.RegionCompleted](m, region), v); found && !f.Data.Withdrawn {
		return f.Seq
	}
	return 0
}
