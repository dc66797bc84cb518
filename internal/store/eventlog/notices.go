package eventlog

import (
	"iter"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
)

// Notices yields a topic's published notices in order, each with the record that gave rise to it.
// It passes over those of the securities that are not wanted, and stops after an error.
func (r reader) Notices(topic events.Topic, wanted func(events.SecurityID) bool) iter.Seq2[revision.Notice, error] {
	return func(yield func(revision.Notice, error) bool) {
		places := map[events.Ref]events.Seq{}
		for entry, err := range r.Outbox(Channel(topic), 0) {
			if err == nil && !wanted(entry.Security) {
				continue
			}
			notice := revision.Notice{Record: entry.Record}
			if err == nil {
				notice.Notice, err = revision.Decode(entry.Notice)
			}
			if err == nil {
				err = r.placeCauses(notice.Data.Causes, places)
			}
			if !yield(notice, err) || err != nil {
				return
			}
		}
	}
}

// placeCauses finds each cause's record. One event is behind many notices, so it remembers those that it has found.
func (r reader) placeCauses(causes []events.Cause, places map[events.Ref]events.Seq) (err error) {
	const most = 1 << 16
	if len(places) > most {
		clear(places)
	}
	for i, cause := range causes {
		if places[cause.Ref] == 0 {
			if places[cause.Ref], err = r.SeqOf(cause.Ref); err != nil {
				return err
			}
		}
		causes[i].Seq = places[cause.Ref]
	}
	return nil
}
