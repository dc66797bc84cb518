package calendar

import (
	"fmt"
	"time"
)

// A Month is a month of a year, such as that of a review. Months compare and
// add as integers. The zero Month means "none".
type Month int32

const monthLayout = "2006-01"

// MonthOf returns the given month of the given year.
func MonthOf(year int, month time.Month) Month { return Month(year*12 + int(month) - 1) }

// ParseMonth reads a month written as 2026-03.
func ParseMonth(text string) (Month, error) {
	t, err := time.Parse(monthLayout, text)
	if err != nil || t.Year() < FirstYear || t.Year() > LastYear {
		return 0, fmt.Errorf("%.40q is not a month; write YYYY-MM", text)
	}
	return MonthOf(t.Year(), t.Month()), nil
}

// Year returns m's year.
func (m Month) Year() int { return int(m) / 12 }

// Name returns which month of its year m is.
func (m Month) Name() time.Month { return time.Month(m%12 + 1) }

// First returns m's first day.
func (m Month) First() Day {
	// Every review day of every security starts here. Years that begin in March put the leap day last.
	const march, daysFromMarchToYearOne = 2, 306
	year, month := (m-march)/12, (m-march)%12
	return Day(365*year + year/4 - year/100 + year/400 + (153*month+2)/5 - daysFromMarchToYearOne + 1)
}

// Last returns m's last day.
func (m Month) Last() Day { return (m + 1).First() - 1 }

// QuarterEnd returns the first March, June, September or December from m on.
func (m Month) QuarterEnd() Month { return m + 2 - m%3 }

// String writes m as 2026-03, and the zero Month as nothing.
func (m Month) String() string {
	if m == 0 {
		return ""
	}
	return m.First().UTC().Format(monthLayout)
}

// MarshalText implements encoding.TextMarshaler.
func (m Month) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (m *Month) UnmarshalText(text []byte) (err error) {
	*m, err = ParseMonth(string(text))
	return err
}
