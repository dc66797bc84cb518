package ftse

import (
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/facts"
	"github.com/floatbook/floatbook/rules"
)

// regionOf places the countries of GEIS Appendix A.
var regionOf = func() map[events.Country]events.Region {
	regions := map[events.Country]events.Region{}
	for region, countries := range map[events.Region]string{
		events.AsiaPacific:      "AU HK ID IN KR MY NZ PH SG TH TW",
		events.China:            "CN",
		events.DevelopedEurope:  "AT BE CH DE DK ES FI FR GB IE IT LU NL NO PL PT SE",
		events.EmergingEurope:   "CZ GR HU IS RO TR",
		events.Japan:            "JP",
		events.LatinAmerica:     "BR CL CO MX",
		events.MiddleEastAfrica: "AE EG IL KW QA SA ZA",
		events.NorthAmerica:     "CA US",
	} {
		for country := range strings.FieldsSeq(countries) {
			regions[events.Country(country)] = region
		}
	}
	return regions
}()

// thresholdsOf returns the latest inclusion levels of the security's region.
func thresholdsOf(c *rules.Context, v facts.View) (facts.Dated[*events.ThresholdsPublished], bool) {
	region := regionOf[c.Security.Profile(v).Country]
	return facts.Latest[*events.ThresholdsPublished](facts.About[*events.ThresholdsPublished](c.Market, region), v)
}
