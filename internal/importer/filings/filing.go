// Package filings turns the documents that companies and their holders file with regulators into events.
//
// A file is parsed into a document, and the format that recognises it reads a filing from it and checks that against
// its own totals. The [Importer] collects the filings, because a later one may amend or continue an earlier one, and
// writes their events in the order in which they were filed.
package filings

import (
	"errors"
	"fmt"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/zones"
	"github.com/floatbook/floatbook/internal/importer"
)

// A format is one kind of filing.
type format interface {
	recognises(*document) bool
	// read fills in a filing, and calls its fail method with whatever is missing or does not add up.
	read(*document, *filing)
}

var formats = []format{edinet{}, indianPattern{}, schedule13{}, ownership{}, cover{}, companyFacts{}}

var errNotAFiling = errors.New("this is not a filing that floatbook reads; give an EDINET annual report as CSV or XBRL, " +
	"an Indian shareholding pattern as XBRL, an SEC Schedule 13D or 13G or Form 3, 4 or 5 as XML, " +
	"an SEC report as inline XBRL, or company facts as JSON")

// A filing is what one document says.
type filing struct {
	file, form string
	market     *market
	issuer     issuer
	effective  calendar.Day
	filed      time.Time
	// A correction replaces the filing that reports on the same day, or the one that was filed on originalDay.
	correction  bool
	originalDay calendar.Day

	classes []class
	stakes  []stake
	// filers are the names and CIKs of those who report a holding together.
	filers []string

	notes []importer.Note
	err   error
}

type issuer struct {
	name, ticker, cik, cusip, isin string
	fiscalYearEnd                  *events.Count
}

// A class is what a filing says of one class of the issuer's shares. It has a holding, or else the shares in issue.
type class struct {
	letter string // such as A or B1; empty if the filing names none
	ticker string // if the filing gives this class one
	// other marks a security that is not common stock, to which the issuer's ticker does not apply.
	other bool

	shares         events.Shares
	register       []line // nil if the filing has none
	lockups        []events.Lockup
	limit, foreign *events.Ratio

	holding *line

	subject events.SecurityID // settled by the importer
}

// A line is a holding. If it has no category the holder's name gives one, and likely stands if the name says little.
type line struct {
	events.Holding
	likely  events.Category
	printed string // the name as the filing has it, if that may differ
}

// A stake is the filer's holding in another company, which is known only by name.
type stake struct {
	company string
	shares  events.Shares
}

// A market is where a filing's issuer is taken to be listed.
type market struct {
	calendar calendar.Name
	country  events.Country
	zone     string
	// hour and minute end the regulator's business day, by when a filing of that day is taken as public.
	hour, minute int
}

var (
	japan = &market{"XTKS", "JP", "Asia/Tokyo", 17, 15}
	india = &market{"XNSE", "IN", "Asia/Kolkata", 18, 0}
	usa   = &market{"XNYS", "US", "America/New_York", 17, 30}
)

func (m *market) location() *time.Location {
	location, err := zones.Load(m.zone)
	if err != nil {
		panic(err) // the zones are built in, so any test finds this
	}
	return location
}

func (m *market) endOf(day calendar.Day) time.Time {
	year, month, date := day.Date()
	return time.Date(year, month, date, m.hour, m.minute, 0, 0, m.location())
}

// readFiling returns errNotAFiling if no format recognises the content.
func readFiling(name string, content []byte) (*filing, error) {
	d, err := parse(content)
	if err != nil {
		return nil, err
	}
	for _, format := range formats {
		if !format.recognises(d) {
			continue
		}
		f := &filing{file: name}
		format.read(d, f)
		if !d.accepted.IsZero() {
			f.filed = d.accepted
		}
		if d.mended {
			f.say(importer.Assumed, "an end tag that lacks its > is closed")
		}
		return f, f.err
	}
	return nil, errNotAFiling
}

// fail keeps the first fault, so that a format can read on without checking each figure.
func (f *filing) fail(format string, args ...any) {
	if f.err == nil {
		f.err = fmt.Errorf(format, args...)
	}
}

func (f *filing) disagree(format string, args ...any) {
	f.fail("the filing disagrees with itself: %s; look for an amendment, or import the right figures from a table", fmt.Sprintf(format, args...))
}

func (f *filing) untested(what, found string, tested ...string) {
	f.fail("%s %.60q has not been tested, so it is not read; floatbook reads %s", what, found, joinWords(tested))
}

func (f *filing) say(topic importer.Topic, format string, args ...any) {
	f.notes = append(f.notes, importer.Note{Topic: topic, Text: fmt.Sprintf(format, args...)})
}
