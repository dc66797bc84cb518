// Package countries says where FTSE GEIS puts a country: its status, its region and how much of it is included.
package countries

import (
	"cmp"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A Class is a country's status and region. The status is empty for a country that has not been in the series yet.
type Class struct {
	Status events.MarketStatus
	Region events.Region
	// Seq is the record that classified the country, or 0 if the ground rules did, from the day Since.
	Seq   events.Seq
	Since calendar.Day
	// stated are the eligible classes that an event gave.
	stated []events.SecurityType
}

// Of returns a country's class in a view. An event overrides the ground rules from its day on.
func Of(m *facts.Market, country events.Country, v facts.AsOf) Class {
	class := Class{Region: regions[country]}
	for _, c := range changes[country] {
		if c.from <= v.Effective {
			class.Status, class.Since = c.status, c.from
		}
	}
	class.divideEurope()
	for f := range facts.All[*events.CountryClassified](facts.About[*events.CountryClassified](m, country), v) {
		class.Status, class.Seq, class.Since = f.Data.Status, f.Seq, f.Effective
		class.divideEurope()
		class.Region = cmp.Or(f.Data.Region, class.Region)
		if f.Data.SecurityTypes != nil {
			class.stated = *f.Data.SecurityTypes
		}
	}
	return class
}

// divideEurope places a country of Europe, which alone is divided by status (GEIS 7.1.1).
func (c *Class) divideEurope() {
	if c.Region == events.DevelopedEurope || c.Region == events.EmergingEurope {
		c.Region = events.EmergingEurope
		if c.Status == events.Developed {
			c.Region = events.DevelopedEurope
		}
	}
}

// Included reports whether the country is in the series.
func (c Class) Included() bool { return c.Status != "" && !c.Excluded() }

// Excluded reports whether the country has been put outside the series.
func (c Class) Excluded() bool { return c.Status == events.Frontier || c.Status == events.Unclassified }

// Admits reports whether a type of security is an eligible class of the country, and whether any list of those is known.
func (c Class) Admits(country events.Country, kind events.SecurityType) (admits, known bool) {
	if c.stated != nil {
		return slices.Contains(c.stated, kind), true
	}
	return slices.Contains(ordinary, kind) || slices.Contains(otherTypes[country], kind), inAppendixB(country)
}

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
