package calendar

import (
	"embed"
	"strings"
)

// closureLists has a file for each exchange, and in it a line for each year: the year, then the month and day of each
// weekday without trading. The dates are those of the project gerrymanoim/exchange_calendars (Apache-2.0).
//
//go:embed closures
var closureLists embed.FS

// A listedExchange has holidays that follow lunar calendars and decrees, so its closures are listed and not worked out.
type listedExchange struct {
	zone     Zone
	file     string
	covers   string
	sessions string // weekend days with trading
}

// Both of Mumbai's exchanges keep the same days.
var mumbai = listedExchange{zone: "Asia/Kolkata", file: "XBOM", covers: "2026-12-31", sessions: "2024-01-20 2025-02-01"}

var listed = map[Name]listedExchange{
	"XBOM": mumbai,
	"XHKG": {zone: "Asia/Hong_Kong", file: "XHKG", covers: "2025-09-05"},
	"XIDX": {zone: "Asia/Jakarta", file: "XIDX", covers: "2026-12-31"},
	"XKRX": {zone: "Asia/Seoul", file: "XKRX", covers: "2026-12-31"},
	"XNSE": mumbai,
	"XSHG": {zone: "Asia/Shanghai", file: "XSHG", covers: "2026-12-31"},
	// Taipei's list runs to 2034. The years after 2026 are projected, so they count but are provisional.
	"XTAI": {zone: "Asia/Taipei", file: "XTAI", covers: "2026-12-31"},
}

// Replaceable reports whether a calendar.changed that gives a zone replaces the built-in calendar of a name, instead of
// amending it. Users' histories define these calendars themselves, and their results must not depend on our lists.
func Replaceable(name Name) bool {
	_, found := listed[name]
	return found
}

func (x listedExchange) definition() Definition {
	text, err := closureLists.ReadFile("closures/" + x.file + ".txt")
	if err != nil {
		panic(err) // a name written in source code
	}
	d := Definition{Zone: x.zone, Covers: MustDay(x.covers), Open: days(x.sessions)}
	for line := range strings.Lines(string(text)) {
		year, closed, _ := strings.Cut(line, " ")
		for day := range strings.FieldsSeq(closed) {
			d.Closed = append(d.Closed, MustDay(year+"-"+day))
		}
	}
	return d
}
