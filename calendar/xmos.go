package calendar

import (
	"slices"
	"time"

	"github.com/rickar/cal/v2"
)

// moscow is the Moscow Exchange. The government moves days of rest by decree each year and the
// exchange follows only some of the moves, so the rules alone are a guess outside 2010 to 2024.
func moscow() Definition {
	const lastYearObservedOnMonday = 2020
	toMonday := []cal.AltDay{{Day: time.Saturday, Offset: 2}, {Day: time.Sunday, Offset: 1}}
	on := func(month time.Month, day int) *cal.Holiday {
		return &cal.Holiday{Month: month, Day: day, Func: cal.CalcDayOfMonth}
	}
	holidays := []*cal.Holiday{on(time.January, 1), on(time.January, 2), on(time.January, 7), on(time.December, 31)}
	for _, h := range []*cal.Holiday{
		on(time.February, 23), on(time.March, 8), on(time.May, 1), on(time.May, 9), on(time.June, 12), on(time.November, 4),
	} {
		holidays = append(holidays, h, h.Clone(&cal.Holiday{Observed: toMonday, EndYear: lastYearObservedOnMonday}))
	}
	// Longer new years, days of rest moved by decree, and the parade and the vote of 2020.
	special := days(`
		2010-01-04 2010-01-05 2010-01-06 2010-01-08 2010-02-22 2010-11-05 2011-01-03 2011-01-04 2011-01-05
		2011-01-06 2011-01-10 2011-03-07 2012-03-09 2012-04-30 2012-06-11 2013-01-03 2013-01-04 2014-01-03
		2014-06-13 2015-05-04 2016-01-08 2016-05-03 2017-05-08 2018-01-08 2020-06-24 2020-07-01 2021-05-03
		2022-03-07 2022-05-02 2022-05-03 2022-05-10 2022-06-13`)
	// The share market was shut after the invasion of Ukraine, though other markets of the exchange traded.
	for d := MustDay("2022-02-28"); d <= MustDay("2022-03-23"); d++ {
		if d.IsWeekday() {
			special = append(special, d)
		}
	}
	// Weekend days worked in return.
	sessions := days(`
		2010-02-27 2010-11-13 2011-03-05 2012-03-11 2012-04-28 2012-05-05 2012-05-12 2012-06-09 2016-02-20
		2018-04-28 2018-06-09 2018-12-29 2021-02-20 2024-04-27 2024-11-02 2024-12-28`)
	traded := days("2013-02-25 2014-02-24 2019-02-25") // holidays by the rules, on which it opened
	return Definition{
		Zone:   "Europe/Moscow",
		Covers: MustDay("2024-12-30"),
		Closed: slices.DeleteFunc(closures(holidays, special), func(d Day) bool { return slices.Contains(traded, d) }),
		Open:   sessions,
	}
}
