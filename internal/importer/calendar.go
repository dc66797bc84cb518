package importer

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// zones are those of exchanges whose calendars are not all built in, by ISO 10383 code.
var zones = map[calendar.Name]calendar.Zone{
	"XTAI": "Asia/Taipei", "ROCO": "Asia/Taipei", "XKRX": "Asia/Seoul", "XKOS": "Asia/Seoul", "XIDX": "Asia/Jakarta",
	"XHKG": "Asia/Hong_Kong", "XSHG": "Asia/Shanghai", "XSHE": "Asia/Shanghai", "XSES": "Asia/Singapore",
	"XKLS": "Asia/Kuala_Lumpur", "XBKK": "Asia/Bangkok", "XPHS": "Asia/Manila", "XBOM": "Asia/Kolkata", "XNSE": "Asia/Kolkata",
	"XTKS": "Asia/Tokyo", "XMOS": "Europe/Moscow", "XETR": "Europe/Berlin", "XPAR": "Europe/Paris", "XNAS": "America/New_York",
	"XTSE": "America/Toronto", "XASX": "Australia/Sydney", "XJSE": "Africa/Johannesburg", "BVMF": "America/Sao_Paulo",
}

// calendarName spells a known exchange's code one way. Any other name is the user's own.
func calendarName(text string) string {
	code := calendar.Name(strings.ToUpper(tables.Key(text)))
	if _, builtIn := calendar.BuiltIn()[code]; builtIn || zones[code] != "" {
		return string(code)
	}
	return text
}

// calendarEpoch dates a calendar that has no time of its own, so that it comes before the registrations that need it.
var calendarEpoch = calendar.Date(2000, time.January, 1)

// A holidayList gathers the rows of one calendar.
type holidayList struct {
	first  *record
	terms  values
	trades map[calendar.Day]bool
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

func (im *Importer) writeCalendars() {
	for _, name := range sortedKeys(im.calendars) {
		im.report(im.writeCalendar(name, im.calendars[name]))
	}
}

func (im *Importer) writeCalendar(name calendar.Name, days *holidayList) *Fault {
	data, r, all := maps.Clone(days.terms), days.first, sortedKeys(days.trades)
	for field, trades := range map[Field]bool{fieldClosed: false, fieldOpen: true} {
		if some := slices.DeleteFunc(slices.Clone(all), func(day calendar.Day) bool { return days.trades[day] != trades }); len(some) > 0 {
			data[field] = literal(some)
		}
	}
	if _, builtIn := calendar.BuiltIn()[name]; (!builtIn || calendar.Replaceable(name)) && !data.has(fieldZone) {
		if zone, known := zones[name]; known {
			data[fieldZone] = value{text: string(zone)}
			im.notes.say(Assumed, "the zone of %s is %s", name, zone)
		} else {
			im.notes.say(Warning, "%s has no zone, so it can only amend a calendar that is defined already; a new one needs --set zone=Area/City", name)
		}
	}
	if !data.has(fieldCovers) {
		data[fieldCovers] = value{text: all[len(all)-1].String()}
		im.notes.say(Assumed, "%s is known up to %s, its last listed day; --set covers changes it", name, all[len(all)-1])
	}
	r.effective = 0
	if !r.has(fieldTime) {
		r.time = startOfNews(min(calendarEpoch, all[0]))
	}
	event, fault := im.event(r, "calendar.changed", string(name), data)
	if fault == nil {
		im.write(r.place, event)
		im.calendarsWritten = append(im.calendarsWritten, name)
	}
	return fault
}
