package processor

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// identities finds a batch's accepted events. While each source counts its ids up, it need not index them.
type identities struct {
	highest map[string]*string // by source
	indexed int                // how many of the batch's records byRef covers
	byRef   map[events.Ref]*events.Record
}

func (d *identities) add(record *events.Record) {
	if d.highest == nil {
		d.highest, d.byRef = map[string]*string{}, map[events.Ref]*events.Record{}
	}
	e := record.Event
	if highest := d.highest[e.Source]; highest == nil {
		d.highest[e.Source] = new(e.ID)
	} else if eventlog.Above(e.ID, *highest) {
		*highest = e.ID
	}
}

func (d *identities) find(ref events.Ref, records []*events.Record) *events.Record {
	if highest := d.highest[ref.Source]; highest == nil || eventlog.Above(ref.ID, *highest) {
		return nil
	}
	for _, record := range records[d.indexed:] {
		if record.Kind == events.RecordAccepted {
			d.byRef[record.Event.Ref] = record
		}
	}
	d.indexed = len(records)
	return d.byRef[ref]
}
