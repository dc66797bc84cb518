package calendar

import (
	"slices"
	"time"
)

// tokyo is the Tokyo Stock Exchange, which closes on Japan's national holidays and over the new year.
func tokyo() Definition {
	closed := days("2020-10-01") // the trading system failed
	for year := firstRuleYear; year <= lastRuleYear; year++ {
		closed = append(closed, Date(year, time.January, 2), Date(year, time.January, 3), Date(year, time.December, 31))
		closed = append(closed, withDaysOfRest(japaneseHolidays(year))...)
	}
	return Definition{
		Zone: "Asia/Tokyo",
		// The equinoxes become holidays only when they are gazetted, in February of the year before.
		Covers: MustDay("2027-12-31"),
		Closed: closures(nil, slices.DeleteFunc(closed, func(d Day) bool { return !d.IsWeekday() })),
	}
}

// japaneseHolidays lists the days that the Act on National Holidays names in a year.
func japaneseHolidays(year int) []Day {
	on := func(month time.Month, day int) Day { return Date(year, month, day) }
	monday := func(nth int, month time.Month) Day {
		return Rule{nth: nth, weekday: Weekday(time.Monday)}.In(MonthOf(year, month), nil)
	}
	// An equinox drifts by 0.242194 days a year from its moment in 1980, here in millionths of a day.
	equinox := func(month time.Month, in1980 int) Day {
		return on(month, (in1980+242_194*(year-1980))/1_000_000-(year-1980)/4)
	}
	marine, mountain, aged, sports := monday(3, time.July), on(time.August, 11), monday(3, time.September), monday(2, time.October)
	switch {
	case year < 2003:
		marine, aged = on(time.July, 20), on(time.September, 15)
	case year == 2020: // moved for the Olympic Games
		marine, sports, mountain = on(time.July, 23), on(time.July, 24), on(time.August, 10)
	case year == 2021: // and again when those were put off
		marine, sports, mountain = on(time.July, 22), on(time.July, 23), on(time.August, 8)
	}
	holidays := []Day{
		on(time.January, 1), monday(2, time.January), on(time.February, 11), equinox(time.March, 20_843_100),
		on(time.April, 29), on(time.May, 3), on(time.May, 5), marine, aged, equinox(time.September, 23_248_800),
		sports, on(time.November, 3), on(time.November, 23),
	}
	if year >= 2007 {
		holidays = append(holidays, on(time.May, 4))
	}
	if year >= 2016 {
		holidays = append(holidays, mountain)
	}
	switch { // the Emperor's birthday, and between two reigns the accession and the enthronement
	case year < 2019:
		return append(holidays, on(time.December, 23))
	case year == 2019:
		return append(holidays, on(time.May, 1), on(time.October, 22))
	default:
		return append(holidays, on(time.February, 23))
	}
}

// withDaysOfRest adds the first free day after a holiday on a Sunday, and any day between two holidays.
func withDaysOfRest(holidays []Day) []Day {
	rest := slices.Clone(holidays)
	for _, d := range holidays {
		if slices.Contains(holidays, d+2) {
			rest = append(rest, d+1)
		}
		if d.Weekday() == time.Sunday {
			for slices.Contains(holidays, d) {
				d++
			}
			rest = append(rest, d)
		}
	}
	return rest
}
