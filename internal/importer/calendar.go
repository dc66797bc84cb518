package importer

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// calendarName spells a known exchange's code one way. Any other name is the user's own.
func calendarName(text string) string {
	code := calendar.Name(strings.ToUpper(tables.Key(text)))
	if _, builtIn := calendar.BuiltIn()[code]; builtIn || marketOfExchange(code).zone != "" {
		return string(code)
	}
	return text
}

// calendarEpoch dates a calendar that has no time of its own, so that it comes before the registrations that need it.
var calendarEpoch = calendar.Date(2000, time.January, 1)

// A holidayList gathers the rows of one calendar.
type holidayList struct {
	first    *record
	terms    values
	trades   map[calendar.Day]bool
	explicit bool // some row says whether its day is open or closed
}

func (im *Importer) addDay(r *record) *Fault {
	name := calendar.Name(r.values[fieldCalendar].text)
	days := cmp.Or(im.calendars[name], &holidayList{first: r, terms: values{}, trades: map[calendar.Day]bool{}})
	stated := statedDays(r)
	if len(stated) == 0 {
		return r.fault(fieldDate, errors.New("the cell holds no date; fill it in, or remove the row"))
	}
	for _, s := range stated {
		if trades, listed := days.trades[s.day]; listed && trades != s.trades {
			return r.fault(s.field, fmt.Errorf("%s is both open and closed; list it once", s.day))
		}
		days.trades[s.day] = s.trades
	}
	terms := r.only(calendarFields)
	if zone := r.plan.mapping.Zone; zone != "" && !terms.has(fieldZone) && marketOfExchange(name).zone == "" {
		terms[fieldZone] = value{text: zone}
	}
	days.explicit = days.explicit || r.has(fieldStatus) || r.has(fieldOpen) || r.has(fieldClosed)
	delete(terms, fieldClosed)
	delete(terms, fieldOpen)
	days.terms, im.calendars[name] = merged(terms, days.terms), days
	return nil
}

type statedDay struct {
	field  Field
	day    calendar.Day
	trades bool
}

// statedDays reads the columns closed and open as dates or, beside a date, as yes or no.
func statedDays(r *record) []statedDay {
	var stated []statedDay
	status := r.values[fieldStatus].text
	trades := status != "" && status != "closed" && status != "holiday"
	for _, name := range []Field{fieldClosed, fieldOpen} {
		if v := r.values[name]; v.literal {
			trades = (v.text == "true") == (name == fieldOpen)
		} else if r.has(name) {
			stated = append(stated, statedDay{name, r.day(name), name == fieldOpen})
		}
	}
	if stated == nil && r.has(fieldDate) {
		return []statedDay{{fieldDate, r.day(fieldDate), trades}}
	}
	return stated
}

// settleTradingDays turns a list of trading days into the closures between them, and stops at one that was not declared as such.
// A run of days that is short enough to be one holiday gives only a warning.
func (im *Importer) settleTradingDays(days *holidayList, all []calendar.Day) *Fault {
	weekdays, listed := 0, 0
	for day := all[0]; day <= all[len(all)-1]; day++ {
		_, isListed := days.trades[day]
		if day.IsWeekday() {
			weekdays++
		}
		if day.IsWeekday() && isListed {
			listed++
		}
		if im.TradingDays && !days.explicit {
			days.trades[day] = isListed
		}
	}
	const longestHoliday = 7 // weekdays, at the lunar new year
	p := days.first.plan
	about := strings.Join(p.table.Titles, " ") + " " + strings.Join(p.header.texts(), " ")
	mostlyListed := 3*listed > 2*weekdays
	suspect := listed > longestHoliday || listed > 2 && saysTrading.MatchString(about) && !saysHoliday.MatchString(about)
	switch {
	case days.explicit:
	case im.TradingDays:
		days.keepExceptions(all[len(all)-1])
	case suspect && mostlyListed:
		return days.first.fault("", fmt.Errorf("the list has %d of the %d weekdays from %s to %s, as one of trading days would; "+
			"give --as calendar --trading-days if it is, or --set status=closed if they are all closed", listed, weekdays, all[0], all[len(all)-1]))
	case listed > 1 && mostlyListed && !im.ofClosedDays && !saysHoliday.MatchString(about+" "+filepath.Base(p.file)):
		im.notes.say(Warning, "%s has %d of the %d weekdays from %s to %s, which were read as closed; "+
			"give --as calendar --trading-days if they are trading days, or --set status=closed if they are not", p.file, listed, weekdays, all[0], all[len(all)-1])
	}
	return nil
}

var (
	saysTrading = regexp.MustCompile(`(?i)trad(e|ing)|session|business|交易日|営業日|거래일`)
	saysHoliday = regexp.MustCompile(`(?i)holiday|closed|closure|non.?trad|休|非`)
)

// keepExceptions drops the days that are as the weekend would have them. The calendar is known up to the last.
func (days *holidayList) keepExceptions(last calendar.Day) {
	weekend := cmp.Or(days.terms["weekend"].text, "sat sun")
	maps.DeleteFunc(days.trades, func(day calendar.Day, trades bool) bool {
		return trades != strings.Contains(weekend, strings.ToLower(day.Weekday().String()[:3]))
	})
	if !days.terms.has(fieldCovers) {
		days.terms[fieldCovers] = value{text: last.String()}
	}
}

func (im *Importer) writeCalendars() {
	for _, name := range sortedKeys(im.calendars) {
		im.report(im.writeCalendar(name, im.calendars[name]))
	}
}

func (im *Importer) writeCalendar(name calendar.Name, days *holidayList) *Fault {
	listed := sortedKeys(days.trades)
	if fault := im.settleTradingDays(days, listed); fault != nil {
		return fault
	}
	data, r, all := maps.Clone(days.terms), days.first, sortedKeys(days.trades)
	for field, trades := range map[Field]bool{fieldClosed: false, fieldOpen: true} {
		if some := slices.DeleteFunc(slices.Clone(all), func(day calendar.Day) bool { return days.trades[day] != trades }); len(some) > 0 {
			data[field] = literal(some)
		}
	}
	if _, builtIn := calendar.BuiltIn()[name]; (!builtIn || calendar.Replaceable(name)) && !data.has(fieldZone) {
		if zone := marketOfExchange(name).zone; zone != "" {
			data[fieldZone] = value{text: string(zone)}
			im.notes.say(Assumed, "the zone of %s is %s", name, zone)
		} else {
			im.notes.say(Warning, "%s has no zone, so it can only amend a calendar that is defined already; a new one needs --set zone=Area/City", name)
		}
	}
	if calendar.Replaceable(name) {
		im.notes.say(Assumed, "these days replace the built-in calendar %s; --as calendar.changed --map closed=COLUMN adds days to it instead", name)
	}
	if !data.has(fieldCovers) {
		data[fieldCovers] = value{text: all[len(all)-1].String()}
		im.notes.say(Assumed, "%s is known up to %s, its last listed day; --set covers changes it", name, all[len(all)-1])
	}
	r.effective = 0
	if !r.has(fieldTime) {
		r.time = nominalTime(min(calendarEpoch, listed[0]))
		r.known = time.Time{}
	}
	event, fault := im.event(r, "calendar.changed", string(name), data)
	if fault == nil {
		im.write(r, event)
		im.calendarsWritten = append(im.calendarsWritten, name)
	}
	return fault
}
