package recordindex

import (
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/store/codec"
)

// identities are the source and id of each event but the daily figures. A review's notices
// cite tens of thousands, and each would otherwise be a read of the log while the feed waits.
type identities struct {
	Seqs    []events.Seq
	Starts  []int
	Encoded []byte
}

func (ids *identities) add(record *events.Record) {
	if record.Kind != events.RecordAccepted || facts.IsDaily(record.Event.Data) {
		return
	}
	w := codec.Writer{Bytes: ids.Encoded}
	w.String(record.Event.Source)
	w.String(record.Event.ID)
	ids.Seqs, ids.Starts, ids.Encoded = append(ids.Seqs, record.Seq), append(ids.Starts, len(ids.Encoded)), w.Bytes
}

// Identity returns the source and id of a record's event, if the index has them.
func (x *Index) Identity(seq events.Seq) (events.Ref, bool) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	ids := &x.state.Identities
	i, found := slices.BinarySearch(ids.Seqs, seq)
	if !found {
		return events.Ref{}, false
	}
	r := codec.Reader{Rest: ids.Encoded[ids.Starts[i]:]}
	return events.Ref{Source: r.Text(), ID: r.Text()}, true
}
