package countries

import (
	"strings"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// regions are those of GEIS Appendix A. Europe is listed as developed, and [Of] divides it by status.
var regions = byCountry(map[events.Region]string{
	events.AsiaPacific:      "AU HK ID IN KR MY NZ PH PK SG TH TW",
	events.China:            "CN",
	events.DevelopedEurope:  "AT BE CH CZ DE DK ES FI FR GB GR HU IE IS IT LU NL NO PL PT RO RU SE TR",
	events.Japan:            "JP",
	events.LatinAmerica:     "AR BR CL CO MX PE VE",
	events.MiddleEastAfrica: "AE EG IL KW MA QA SA ZA",
	events.NorthAmerica:     "CA US",
})

func byCountry[T comparable](lists map[T]string) map[events.Country]T {
	values := map[events.Country]T{}
	for value, list := range lists {
		for country := range strings.FieldsSeq(list) {
			values[events.Country(country)] = value
		}
	}
	return values
}

// A change gives a country a status from a day on.
type change struct {
	from   calendar.Day
	status events.MarketStatus
}

// changes holds each country's statuses in order, by GEIS Appendices D and E. Where Appendix D gives a Friday, after whose
// close a change was made, the day here is the Monday. A country's first status is the earliest that the appendices give.
var changes = func() map[events.Country][]change {
	const developed, advanced, secondary = events.Developed, events.AdvancedEmerging, events.SecondaryEmerging
	all := map[events.Country][]change{}
	for _, row := range []struct {
		year, month, day int
		status           events.MarketStatus
		countries        string
	}{
		{1987, 1, 1, developed, "AT AU BE CA CH DE DK ES FR GB HK IE IT JP NL NO NZ SE SG US"},
		{1987, 1, 1, advanced, "MX ZA"},
		{1987, 1, 1, secondary, "MY"},
		{1988, 1, 4, developed, "FI"},
		{1994, 11, 2, advanced, "BR"},
		{1994, 11, 2, secondary, "TH"},
		{1996, 7, 2, secondary, "ID PH"},
		{1998, 5, 4, developed, "PT"},
		{1998, 5, 4, advanced, "GR"},
		{1998, 10, 1, events.Unclassified, "MY"},
		{2000, 7, 3, developed, "LU"},
		{2000, 7, 3, advanced, "IL KR TW"},
		{2000, 7, 3, secondary, "AR CL CN CO CZ EG HU IN MA MY PE PK PL RU TR VE"},
		{2001, 1, 3, developed, "GR"},
		{2003, 6, 23, events.Unclassified, "VE"},
		{2008, 9, 22, developed, "IL"},
		{2008, 9, 22, advanced, "HU PL"},
		{2009, 9, 21, developed, "KR"},
		{2010, 9, 20, events.Frontier, "AR"},
		{2010, 9, 20, secondary, "AE"},
		{2011, 6, 20, advanced, "CZ MY TR"},
		{2012, 3, 19, advanced, "TH"},
		{2015, 6, 22, events.Frontier, "MA"},
		{2016, 3, 21, advanced, "GR"},
		{2016, 9, 19, secondary, "QA"},
		{2018, 9, 24, secondary, "KW"},
		{2018, 9, 24, developed, "PL"},
		{2019, 3, 18, secondary, "SA"},
		{2020, 9, 21, events.Frontier, "PE"},
		{2020, 9, 21, secondary, "RO"},
		{2022, 3, 7, events.Unclassified, "RU"},
		{2022, 9, 19, secondary, "IS"},
		{2024, 9, 23, events.Frontier, "PK"},
	} {
		from := calendar.DayOf(time.Date(row.year, time.Month(row.month), row.day, 0, 0, 0, 0, time.UTC))
		for country := range strings.FieldsSeq(row.countries) {
			all[events.Country(country)] = append(all[events.Country(country)], change{from, row.status})
		}
	}
	return all
}()

// ordinary are the types that GEIS Appendix B gives every country. A receipt is judged by GEIS 5.2.3 instead.
var ordinary = []events.SecurityType{events.Ordinary, events.DepositaryReceipt}

// otherTypes are the further ones that it gives some.
var otherTypes = func() map[events.Country][]events.SecurityType {
	types := map[events.Country][]events.SecurityType{"CN": {events.ChinaA, events.ChinaN}}
	for country := range strings.FieldsSeq("AT AU BR CL CO DE EG ES FI FR GR HU IE IL IT KR NL NZ PT SE TH ZA") {
		types[events.Country(country)] = []events.SecurityType{events.Preferred}
	}
	return types
}()

// inAppendixB reports whether a country was in the series when the ground rules were written.
func inAppendixB(country events.Country) bool {
	all := changes[country]
	return len(all) > 0 && Class{Status: all[len(all)-1].status}.Included()
}
