package calendar

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"
)

// A Calendar says on which days an exchange trades. It never changes; Amend returns a new one.
type Calendar struct {
	name         Name
	location     *time.Location
	weekends     []weekend
	exceptions   map[Day]bool // whether the exchange trades, where the weekend does not decide
	covers       Day
	weekdaysOnly bool
	weekdays     *Calendar
}

// A weekend is the days of the week without trading, from a day on.
type weekend struct {
	from   Day
	closed [7]bool
}

// New builds the calendar that d defines.
func New(name Name, d Definition) (*Calendar, error) {
	if d.Zone == "" {
		return nil, errors.New("a new calendar needs a zone; add one such as Asia/Taipei")
	}
	if d.Weekend == nil {
		d.Weekend = []Weekday{Weekday(time.Saturday), Weekday(time.Sunday)}
	}
	return (&Calendar{name: name}).Amend(d, 0)
}

// Amend returns c with d's days added. A new weekend holds from the given day.
func (c *Calendar) Amend(d Definition, from Day) (*Calendar, error) {
	next := *c
	if d.Zone != "" {
		var err error
		if next.location, err = d.Zone.location(); err != nil {
			return nil, err
		}
	}
	if d.Weekend != nil {
		w := weekend{from: from}
		for _, day := range d.Weekend {
			w.closed[day] = true
		}
		if !slices.Contains(w.closed[time.Monday:time.Saturday], false) {
			return nil, errors.New("the weekend leaves no weekday to trade on; list only the days without trading")
		}
		earlier := slices.DeleteFunc(slices.Clone(c.weekends), func(old weekend) bool { return old.from >= from })
		next.weekends = slices.Concat(earlier, []weekend{w})
	}
	changed := make(map[Day]bool, len(d.Closed)+len(d.Open))
	for _, day := range d.Closed {
		changed[day] = false
	}
	for _, day := range d.Open {
		if open, listed := changed[day]; listed && !open {
			return nil, fmt.Errorf("%s is both open and closed; list it once", day)
		}
		changed[day] = true
	}
	next.exceptions = make(map[Day]bool, len(c.exceptions)+len(changed))
	maps.Copy(next.exceptions, c.exceptions)
	maps.Copy(next.exceptions, changed)
	next.covers = max(c.covers, d.Covers)
	weekdays := next
	weekdays.weekdaysOnly, weekdays.weekdays, next.weekdays = true, &weekdays, &weekdays
	return &next, nil
}

// Name returns the calendar's name.
func (c *Calendar) Name() Name { return c.name }

// WeekdaysOnly returns c without its Saturday and Sunday sessions.
func (c *Calendar) WeekdaysOnly() *Calendar { return c.weekdays }

// DayAt returns the exchange's local date at an instant.
func (c *Calendar) DayAt(t time.Time) Day { return DayOf(t.In(c.location)) }

// Start returns the instant at which a day begins at the exchange.
func (c *Calendar) Start(d Day) time.Time {
	year, month, day := d.Date()
	start := time.Date(year, month, day, 0, 0, 0, 0, c.location)
	// Where summer time begins at midnight, 00:00 does not exist and resolves to the day before.
	if c.DayAt(start) < d {
		_, start = start.ZoneBounds()
	}
	return start.UTC()
}

// Provisional reports whether d is past the last day known, so that a holiday may yet fall on it.
func (c *Calendar) Provisional(d Day) bool { return d > c.covers }

// IsBusinessDay reports whether the exchange trades on d.
func (c *Calendar) IsBusinessDay(d Day) bool {
	if c.weekdaysOnly && !d.IsWeekday() {
		return false
	}
	if open, listed := c.exceptions[d]; listed {
		return open
	}
	return !c.IsWeekend(d)
}

// IsHoliday reports whether d is listed as closed, on whichever day of the week it falls.
func (c *Calendar) IsHoliday(d Day) bool {
	open, listed := c.exceptions[d]
	return listed && !open
}

// IsWeekend reports whether d falls on the exchange's regular weekend, with or without a special session.
func (c *Calendar) IsWeekend(d Day) bool {
	i := len(c.weekends) - 1
	for i > 0 && c.weekends[i].from > d {
		i--
	}
	return c.weekends[i].closed[d.Weekday()]
}

// After returns the nth business day after d.
func (c *Calendar) After(d Day, n int) Day { return c.count(d, n, 1) }

// Before returns the nth business day before d.
func (c *Calendar) Before(d Day, n int) Day { return c.count(d, n, -1) }

// OnOrAfter returns the first business day from d on.
func (c *Calendar) OnOrAfter(d Day) Day { return c.After(d-1, 1) }

func (c *Calendar) count(d Day, n int, step Day) Day {
	for n > 0 {
		d += step
		if c.IsBusinessDay(d) {
			n--
		}
	}
	return d
}
