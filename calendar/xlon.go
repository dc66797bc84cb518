package calendar

import (
	"github.com/rickar/cal/v2"
	"github.com/rickar/cal/v2/gb"
)

// london is the London Stock Exchange, which closes on the bank holidays of England and Wales.
func london() Definition {
	springOutsideJubilees := gb.SpringHoliday.Clone(&cal.Holiday{Except: []int{2002, 2012, 2022}})
	return Definition{
		Zone:   "Europe/London",
		Covers: MustDay("2027-12-31"),
		Closed: closures(
			[]*cal.Holiday{
				gb.NewYear, gb.GoodFriday, gb.EasterMonday, gb.EarlyMay, gb.VEDay,
				springOutsideJubilees, gb.SummerHoliday, gb.ChristmasDay, gb.BoxingDay,
			},
			// Three jubilees, a royal wedding, a state funeral and a coronation.
			days(`2002-06-03 2002-06-04 2012-06-04 2012-06-05 2022-06-02 2022-06-03
			      2011-04-29 2022-09-19 2023-05-08`),
		),
	}
}
