package calendar

import (
	"time"

	"github.com/rickar/cal/v2"
	"github.com/rickar/cal/v2/aa"
	"github.com/rickar/cal/v2/us"
)

// newYork is the New York Stock Exchange.
func newYork() Definition {
	// The exchange stays open on a Friday 31 December, which ends an accounting year.
	newYear := aa.NewYear.Clone(&cal.Holiday{Observed: []cal.AltDay{{Day: time.Sunday, Offset: 1}}})
	juneteenth := us.Juneteenth.Clone(&cal.Holiday{StartYear: 2022})
	return Definition{
		Zone:   "America/New_York",
		Covers: MustDay("2027-12-31"),
		Closed: closures(
			[]*cal.Holiday{
				newYear, us.MlkDay, us.PresidentsDay, aa.GoodFriday, us.MemorialDay, juneteenth,
				us.IndependenceDay, us.LaborDay, us.ThanksgivingDay, us.ChristmasDay,
			},
			// September 2001, Hurricane Sandy, and four national days of mourning.
			days(`2001-09-11 2001-09-12 2001-09-13 2001-09-14 2012-10-29 2012-10-30
			      2004-06-11 2007-01-02 2018-12-05 2025-01-09`),
		),
	}
}
