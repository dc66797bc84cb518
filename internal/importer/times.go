package importer

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/zones"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// when is an event's time, and the day from which it holds.
type when struct {
	// time is the row's own or, for a bare date, its nominalTime.
	time      time.Time
	effective calendar.Day
}

// nominalTime stands for a bare date in an event's id, which must not change with the exchange, the clock or
// the release. At 06:00 UTC it is that date on every exchange from Mexico City to Wellington.
func nominalTime(day calendar.Day) time.Time { return day.UTC().Add(6 * time.Hour) }

// measuredAtClose are the types that report a day's state, which nobody knows before that day's trading ends.
var measuredAtClose = []events.Type{
	"price.closed", "fx.fixed", "foreign_holding.reported", "register.reported", "holding.changed", "float.reported", "shares.changed", "holders.counted",
}

func (k Kind) isMeasuredAtClose() bool {
	return k == Register || k == Foreign || slices.Contains(measuredAtClose, k.eventType())
}

// marketOf returns a row's market, and whether that is only a guess from the currency of a price.
func (im *Importer) marketOf(r *record) (_ market, guessed bool) {
	named := marketOfExchange(calendar.Name(r.values[fieldCalendar].text))
	switch zone := calendar.Zone(r.plan.mapping.Zone); {
	case named.zone != "" && (zone == "" || r.plan.column(fieldCalendar) != nil):
		return named, false
	case zone != "":
		return marketOfZone(zone), false
	case im.Kind == FX:
		return currencyFixing, false
	case im.Kind == Prices:
		return marketOfCurrency(r.values[fieldCurrency].text), true
	}
	return market{}, true
}

// location returns nil for a market that is not known.
func (im *Importer) location(m market) *time.Location {
	if _, loaded := im.locations[m.zone]; !loaded && m.zone != "" {
		im.locations[m.zone], _ = zones.Load(string(m.zone)) // Mapping.check has loaded it, or it is one of markets
	}
	return im.locations[m.zone]
}

// date gives a record its effective day, its nominal time, and the time at which its fact could first be known.
func (im *Importer) date(r *record, row tables.Row) *Fault {
	m, guessed := im.marketOf(r)
	zone := im.location(m)
	fault := cmp.Or(im.localise(r, row, fieldDate, zone, guessed), im.localise(r, row, fieldEffective, zone, guessed))
	r.effective = cmp.Or(r.day(fieldEffective), r.day(fieldDate))
	if r.has(fieldTime) && r.day(fieldTime) == 0 {
		r.time, _ = time.Parse(time.RFC3339Nano, r.values[fieldTime].text) // readInstant wrote it
		return fault
	}
	day := cmp.Or(r.day(fieldTime), r.day(fieldDate), r.effective)
	if day == 0 {
		return fault
	}
	r.time = nominalTime(day)
	// What is announced ahead may come at any hour. What takes effect on its own date is known as that day begins.
	atClose := im.Kind.isMeasuredAtClose() || day < r.effective
	year, month, date := day.Date()
	switch {
	case zone == nil:
		r.known = r.time
		im.noteStamp(m, atClose, guessed)
	case atClose:
		r.known = time.Date(year, month, date, 0, int(m.close.Minutes()), 0, 0, zone).UTC()
		im.noteStamp(m, atClose, guessed)
	default:
		r.known = time.Date(year, month, date, 0, 0, 0, 0, zone).UTC()
		if calendar.DayOf(r.known.In(zone)) != day { // summer time has skipped midnight
			r.known = r.known.Add(time.Hour)
		}
	}
	// A replay takes the earlier of two imports of one row. That must be the first release's, whose holders were not typed by name.
	if im.Kind == Register && r.known.Before(r.time) {
		r.known = r.time
	}
	if !im.Now.IsZero() && r.known.After(im.Now) {
		if im.Kind.isMeasuredAtClose() && r.time.After(im.Now.Add(24*time.Hour)) {
			im.notes.count(Warning, "rows that report on a day that has not yet come", r.place, day.String())
		}
		r.known = im.Now.UTC().Truncate(time.Second)
	}
	return fault
}

// noteStamp says once for each market what was assumed of a closing time.
func (im *Importer) noteStamp(m market, atClose, guessed bool) {
	if !atClose || im.stamped[m.zone] {
		return
	}
	im.stamped[m.zone] = true
	switch clock := (time.Time{}).Add(m.close).Format("15:04"); {
	case m.zone == "":
		im.notes.say(Assumed, "each row was known at 06:00 UTC on its date; --zone gives the exchange's close instead")
	case guessed:
		im.notes.say(Assumed, "prices in %s were known at %s in %s; --zone changes it", list(m.currencies, "or"), clock, m.zone)
	default:
		im.notes.say(Assumed, "each row was known at %s in %s on its date; a column time changes it", clock, m.zone)
	}
}

// localise corrects a date that is written as an instant, such as midnight in Mumbai as 18:30 UTC on the day before.
func (im *Importer) localise(r *record, row tables.Row, name Field, zone *time.Location, guessed bool) *Fault {
	c := r.plan.column(name)
	if c == nil {
		return nil
	}
	text := row.Cell(c.index).Text
	instant, isInstant := instantOf(text)
	_, offset := instant.Zone()
	if !isInstant || isMidnight(instant) || guessed && offset != 0 {
		return nil
	}
	local := instant.In(cmp.Or(zone, time.UTC))
	switch sameDay := calendar.DayOf(local) == calendar.DayOf(instant); {
	case !guessed || isMidnight(local):
		r.values[name] = value{text: calendar.DayOf(local).String()}
	case !sameDay || isMidnightInTheEast(instant) && (zone == nil || !calendar.DayOf(instant).IsWeekday()):
		return r.fault(name, fmt.Errorf("%.40q is a time in UTC, which may be another day at the exchange; give its --zone, such as Asia/Kolkata", text))
	default:
		im.notes.count(Warning, "dates taken from a time in UTC, which may be another day at the exchange (--zone settles it)", r.place, text)
	}
	return nil
}

func isMidnight(t time.Time) bool { return t.Hour() == 0 && t.Minute() == 0 && t.Second() == 0 }

func isMidnightInTheEast(utc time.Time) bool {
	return utc.Hour() >= 11 && utc.Minute()%15 == 0 && utc.Second() == 0
}
