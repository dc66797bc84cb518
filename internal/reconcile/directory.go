package reconcile

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/replay"
)

// A directory finds securities by their ids, tickers and ISINs.
type directory struct {
	known  map[events.SecurityID]*replay.Weight
	byCode map[string][]events.SecurityID
}

// codeKey ignores letter case, and the leading zeros that a spreadsheet drops.
func codeKey(code string) string {
	if strings.Trim(code, "0123456789") == "" {
		return strings.TrimLeft(code, "0")
	}
	return strings.ToUpper(code)
}

// directory reads the tickers and ISINs of the table's day, unless the table needs none.
func (r *reconciler) directory(ctx context.Context) (*directory, error) {
	d := &directory{r.ours, map[string][]events.SecurityID{}}
	if !slices.ContainsFunc(r.Entries, func(e Entry) bool { return r.ours[events.SecurityID(e.Label())] == nil }) {
		return d, nil
	}
	profiles := map[events.SecurityID]*facts.Security{}
	for id := range r.ours {
		profiles[id] = &facts.Security{ID: id}
	}
	for record, err := range r.view.Records(ctx, r.source) {
		if err != nil {
			return nil, err
		}
		if record.Kind == events.RecordAccepted {
			fileProfile(profiles, record)
		}
	}
	for id, s := range profiles {
		profile := s.Profile(facts.InEffect(r.Day))
		for _, code := range []string{string(id), string(profile.Ticker), string(profile.ISIN)} {
			if key := codeKey(code); key != "" && !slices.Contains(d.byCode[key], id) {
				d.byCode[key] = append(d.byCode[key], id)
			}
		}
	}
	return d, nil
}

func fileProfile(profiles map[events.SecurityID]*facts.Security, record *events.Record) {
	if target := record.Retracts; target != nil {
		if s := profiles[events.SecurityID(target.Subject)]; s != nil {
			s.Retract(target.Seq)
		}
		return
	}
	e := record.Event
	if _, changes := e.Data.(*events.SecurityChanged); !changes && events.ListingOf(e.Data) == nil {
		return
	}
	if s := profiles[events.SecurityID(e.Subject)]; s != nil {
		day := cmp.Or(e.Effective, calendar.DayOf(e.Time))
		s.Add(facts.Fact{Stamp: facts.Stamp{Seq: record.Seq, Known: day, Effective: day}, Rank: day, Data: e.Data})
	}
}

// find returns the id of an entry's security or, if floatbook knows none, the entry's own label.
func (d *directory) find(e Entry) (events.SecurityID, error) {
	label := events.SecurityID(e.Label())
	if d.known[label] != nil {
		return label, nil
	}
	var doubt error
	for _, code := range []string{e.ISIN, e.Security, e.Ticker} {
		ids := d.byCode[codeKey(code)]
		// A code is used again after its first security has gone.
		if members := slices.DeleteFunc(slices.Clone(ids), func(id events.SecurityID) bool { return d.known[id].Weight.IsZero() }); len(members) > 0 {
			ids = members
		}
		if len(ids) == 1 {
			return ids[0], nil
		}
		if len(ids) > 1 {
			ids = slices.Sorted(slices.Values(ids))
			doubt = badQuery("%.60q may be %.60q or %.60q; name it in the table by its id or its ISIN", code, ids[0], ids[1])
		}
	}
	return label, doubt
}
