// Package calendar counts days, business days and exchange holidays.
package calendar

import (
	"fmt"
	"math"
	"time"
)

// A Day is a date with no time and no zone. Days compare and subtract as
// integers. The zero Day means "none" and is before every real day.
type Day int32

// Forever is after every real day.
const Forever Day = math.MaxInt32

// Input outside these years is a typing error, not a market fact.
const (
	FirstYear = 1900
	LastYear  = 2199
)

const (
	unixEpoch     = 719163 // 1 January 1970, counting 1 January of year 1 as day 1
	secondsPerDay = 24 * 60 * 60
)

// Date returns the day of a year, month and day, normalised as by time.Date.
func Date(year int, month time.Month, day int) Day {
	return DayOf(time.Date(year, month, day, 0, 0, 0, 0, time.UTC))
}

// DayOf returns the date of t in t's own zone.
func DayOf(t time.Time) Day {
	_, offset := t.Zone()
	return Day((t.Unix() + int64(offset) + unixEpoch*secondsPerDay) / secondsPerDay)
}

// ParseDay reads a date written as 2024-03-18.
func ParseDay(text string) (Day, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a date; write a real one as YYYY-MM-DD", text)
	}
	if t.Year() < FirstYear || t.Year() > LastYear {
		return 0, fmt.Errorf("%q is out of range; write a date from %d to %d", text, FirstYear, LastYear)
	}
	return DayOf(t), nil
}

// MustDay is ParseDay for dates written in source code. It panics on a bad one.
func MustDay(text string) Day {
	d, err := ParseDay(text)
	if err != nil {
		panic(err)
	}
	return d
}

// UTC returns the instant at which d begins in UTC.
func (d Day) UTC() time.Time { return time.Unix(int64(d-unixEpoch)*secondsPerDay, 0).UTC() }

// Date returns d's year, month and day of the month.
func (d Day) Date() (year int, month time.Month, day int) { return d.UTC().Date() }

// Weekday returns d's day of the week.
func (d Day) Weekday() time.Weekday { return time.Weekday(d % 7) }

// IsWeekday reports whether d is a Monday to Friday.
func (d Day) IsWeekday() bool { return d.Weekday() != time.Saturday && d.Weekday() != time.Sunday }

// Month returns the month that holds d.
func (d Day) Month() Month {
	year, month, _ := d.Date()
	return MonthOf(year, month)
}

// AddMonths stops at the month's end: 31 August and six months is the end of February.
func (d Day) AddMonths(n int) Day {
	year, month, day := d.Date()
	target := MonthOf(year, month) + Month(n)
	return min(target.First()+Day(day-1), target.Last())
}

// String writes d as 2024-03-18, and the zero Day as nothing.
func (d Day) String() string {
	if d == 0 {
		return ""
	}
	return d.UTC().Format(time.DateOnly)
}

// MarshalText implements encoding.TextMarshaler.
func (d Day) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Day) UnmarshalText(text []byte) (err error) {
	*d, err = ParseDay(string(text))
	return err
}
