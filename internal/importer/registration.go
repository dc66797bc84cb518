package importer

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer/tables"
	"github.com/floatbook/floatbook/internal/ingest/framing"
)

// A registration is the first that an import wrote for a security.
type registration struct {
	place
	shares  value
	listing values // kept only for a list of securities, where a second row must agree with it
}

// withRegistration writes a row's facts, after the security's registration if that is wanted and still due.
// The facts are written either way, so that they count even if a processor knows the security already.
func (im *Importer) withRegistration(r *record, facts ...statement) *Fault {
	id := events.SecurityID(r.values[fieldSecurity].text)
	first, done := im.registrations[id]
	switch {
	case !im.Register:
		return im.state(r, facts...)
	case im.Registered[id]:
		im.notes.count(Skipped, "registrations of securities that are registered already", r.place, string(id))
		return im.state(r, facts...)
	case done && im.Kind != Securities:
		if r.has(fieldIssued) && r.values[fieldIssued] != first.shares && !slices.Contains([]Kind{Register, Foreign, Shares}, im.Kind) {
			im.notes.count(Warning, "later counts of shares in issue, which only --as shares imports", r.place, string(id))
		}
		return im.state(r, facts...)
	case done && maps.Equal(first.listing, listingOf(r)):
		im.notes.count(Skipped, "repeats of a security's row", r.place, string(id))
		return nil
	case done:
		return r.fault(fieldSecurity, fmt.Errorf("%.40q is also at %s, with other values; keep one row", id, first.place))
	}
	if fault := r.lacks(listingNeeds); fault != nil {
		return cmp.Or(im.state(r, facts...), fault)
	}
	listing := listingOf(r)
	all := append([]statement{{"security.registered", listing}}, facts...)
	// A registration cannot state a limit's terms. Sent ahead, the limit waits and shapes the opening weight.
	if i := slices.IndexFunc(all, func(s statement) bool { return s.t == "fol.changed" && len(s.data) > 1 }); i >= 0 {
		delete(listing, fieldFOL)
		limit := all[i]
		all = slices.Insert(slices.Delete(all, i, i+1), 0, limit)
	}
	if fault := im.state(r, all...); fault != nil {
		return fault
	}
	if im.Kind != Securities {
		listing = nil
	}
	im.registrations[id] = registration{r.place, r.values[fieldIssued], listing}
	im.noteCalendar(calendar.Name(r.values[fieldCalendar].text))
	return nil
}

func listingOf(r *record) values {
	listing := r.only(listingFields)
	listing[fieldShares] = r.values[fieldIssued]
	if r.has(fieldLimit) && r.values[fieldLimit] != noLimit {
		listing[fieldFOL] = r.values[fieldLimit]
	}
	if r.has(fieldHeld) && !r.has(fieldForeignShares) {
		listing[fieldForeignHeld] = r.values[fieldHeld]
	}
	return listing
}

func (im *Importer) noteCalendar(name calendar.Name) {
	if _, builtIn := calendar.BuiltIn()[name]; !builtIn && !slices.Contains(im.calendarsWritten, name) {
		im.notes.say(Warning, "the calendar %s is not built in: unless it is defined already, add --calendar FILE with its closed days", name)
	}
	if im.Kind != Securities {
		im.notes.say(Assumed, "the securities are new; for a later day's table leave out --register, or add --registered FILE")
	}
}

// checkStillListed keeps a new company from taking over the history of an old one with the same ticker.
func (im *Importer) checkStillListed(r *record) *Fault {
	ended := im.Ended[events.SecurityID(r.values[fieldSecurity].text)]
	if ended == 0 || cmp.Or(r.effective, calendar.DayOf(r.time)) <= ended {
		return nil
	}
	return r.fault(fieldSecurity, fmt.Errorf("%.40q was delisted on %s; if its ticker has passed to another company, give that one an id of its own, "+
		"such as its ISIN, and otherwise leave the row out with --where", r.values[fieldSecurity].text, ended))
}

// ReadEnded returns the day on which each security ceased to trade, by a file of events or replay's CSV.
func ReadEnded(file *io.SectionReader) map[events.SecurityID]calendar.Day {
	ended, endedBy := map[events.SecurityID]calendar.Day{}, map[events.Ref]events.SecurityID{}
	frames := framing.NewScanner(io.NewSectionReader(file, 0, file.Size()))
	for frames.Scan() && bytes.HasPrefix(frames.Frame().Text, []byte("{")) {
		event, rejection := events.Decode(frames.Frame().Text)
		if rejection != nil {
			continue
		}
		switch data := event.Data.(type) {
		case *events.SecurityDelisted, *events.TakeoverCompleted, *events.SharesConverted:
			endedBy[event.Ref] = events.SecurityID(event.Subject)
			ended[endedBy[event.Ref]] = cmp.Or(event.Effective, calendar.DayOf(event.Time))
		case *events.EventRetracted:
			delete(ended, endedBy[events.Ref{Source: data.Source, ID: data.ID}])
		}
	}
	if len(endedBy) == 0 {
		addDelisted(ended, file)
	}
	return ended
}

// addDelisted ignores a file that is not replay's CSV, which ReadRegistered has judged.
func addDelisted(ended map[events.SecurityID]calendar.Day, file *io.SectionReader) {
	if start, _ := io.ReadAll(io.NewSectionReader(file, 0, 1)); string(start) == "{" {
		return
	}
	names := []string{string(fieldSecurity), string(fieldStatus), "since"}
	table, err := tables.Open(file, tables.Options{Score: scorer(names)})
	if err != nil {
		return
	}
	for row, err := range table.Rows() {
		if err != nil {
			return
		}
		cell := func(name string) string { return row.Cell(slices.Index(table.Header, name)).Text }
		if day, err := readDay(cell("since"), ""); err == nil && cell("status") == "delisted" {
			ended[events.SecurityID(cell("security"))] = day
		}
	}
}

// ReadRegistered lists the securities that a file of events registers, or that a table's security column names.
func ReadRegistered(file *io.SectionReader) (map[events.SecurityID]bool, error) {
	known := map[events.SecurityID]bool{}
	frames, holdsEvents := framing.NewScanner(io.NewSectionReader(file, 0, file.Size())), false
	for frames.Scan() && bytes.HasPrefix(frames.Frame().Text, []byte("{")) {
		if event, rejection := events.Decode(frames.Frame().Text); rejection == nil {
			holdsEvents = true
			if events.ListingOf(event.Data) != nil {
				known[events.SecurityID(event.Subject)] = true
			}
		}
	}
	if holdsEvents || file.Size() == 0 || frames.Err() != nil {
		return known, frames.Err()
	}
	names := []string{string(fieldSecurity)}
	table, err := tables.Open(file, tables.Options{Score: scorer(names)})
	if err != nil {
		return nil, err
	}
	column := headerOf(table).find(names, asText)
	if column == nil {
		return nil, errors.New(`it holds neither events nor a column "security"; give the output of import, or of replay --format csv`)
	}
	for row, err := range table.Rows() {
		if err != nil {
			return nil, err
		}
		known[events.SecurityID(row.Cell(column[0]).Text)] = true
	}
	return known, nil
}
