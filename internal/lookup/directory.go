// Package lookup finds a security by its name, ticker or ISIN.
//
// A [Directory] is read from a log's registrations and changes of name. [Directory.Search] ranks every security
// that some text could mean, for a person to choose from. [Resolve] turns text into an id only where it can mean
// one security alone, because an answer about the wrong company is worse than no answer.
package lookup

import (
	"cmp"
	"context"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/replay"
)

// A Security is the names by which one security is known at the log's clock.
type Security struct {
	ID            events.SecurityID    `json:"security"`
	Name          events.Text          `json:"name,omitzero"`
	Ticker        events.Text          `json:"ticker,omitzero"`
	ISIN          events.Text          `json:"isin,omitzero"`
	Country       events.Country       `json:"country"`
	Methodologies []events.Methodology `json:"methodologies"`
	Delisted      bool                 `json:"delisted,omitzero"`
}

// A Directory is the registered securities of a log. It is safe for concurrent use.
type Directory struct {
	entries []entry
	// subjects has the subject of every accepted event, whether or not it is a registered security.
	subjects map[string]bool
}

type entry struct {
	Security
	// current has the folded forms of today's names, and ever also those of earlier and announced ones.
	current, ever []string
}

// A statement is an event that names a security or ends its listing.
type statement struct {
	seq  events.Seq
	day  calendar.Day
	data events.Data
}

// Read builds the directory in one pass over a log. Retracted events do not count.
func Read(ctx context.Context, log replay.Source) (*Directory, error) {
	d := &Directory{subjects: map[string]bool{}}
	statements, retracted := map[events.SecurityID][]statement{}, map[events.Seq]bool{}
	var today calendar.Day
	for r, err := range (replay.View{}).Records(ctx, log) {
		if err != nil {
			return nil, err
		}
		today = max(today, calendar.DayOf(r.Recorded.UTC()))
		if r.Retracts != nil {
			retracted[r.Retracts.Seq] = true
		}
		if r.Kind != events.RecordAccepted {
			continue
		}
		d.subjects[r.Event.Subject] = true
		switch e := r.Event; e.Data.(type) {
		case *events.SecurityRegistered, *events.IPOListed, *events.SecurityChanged, *events.SecurityDelisted:
			id := events.SecurityID(e.Subject)
			statements[id] = append(statements[id], statement{r.Seq, cmp.Or(e.Effective, calendar.DayOf(e.Time.UTC())), e.Data})
		}
	}
	for id, all := range statements {
		standing := slices.DeleteFunc(all, func(s statement) bool { return retracted[s.seq] })
		if e, registered := entryOf(id, standing, today); registered {
			d.entries = append(d.entries, e)
		}
	}
	slices.SortFunc(d.entries, func(a, b entry) int { return cmp.Compare(a.ID, b.ID) })
	return d, nil
}

func entryOf(id events.SecurityID, statements []statement, today calendar.Day) (e entry, registered bool) {
	i := slices.IndexFunc(statements, func(s statement) bool { return events.ListingOf(s.data) != nil })
	if i < 0 {
		return e, false
	}
	listing := events.ListingOf(statements[i].data)
	e.Security = Security{id, listing.Name, listing.Ticker, listing.ISIN, listing.Country, listing.Methodologies, false}
	e.ever = keysOf(listing.Name, listing.Ticker, listing.ISIN)
	slices.SortStableFunc(statements, func(a, b statement) int { return cmp.Compare(a.day, b.day) })
	for _, s := range statements {
		switch change := s.data.(type) {
		case *events.SecurityDelisted:
			e.Delisted = e.Delisted || s.day <= today
		case *events.SecurityChanged:
			e.ever = append(e.ever, keysOf(change.Name, change.Ticker, change.ISIN)...)
			if s.day <= today {
				e.Name, e.Ticker = cmp.Or(change.Name, e.Name), cmp.Or(change.Ticker, e.Ticker)
				e.ISIN, e.Country = cmp.Or(change.ISIN, e.ISIN), cmp.Or(change.Country, e.Country)
			}
		}
	}
	e.current = keysOf(e.Name, e.Ticker, e.ISIN)
	return e, true
}
