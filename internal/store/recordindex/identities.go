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
	Seqs   []events.Seq
	Starts []int
	Packed []byte
}

func (x *identities) add(record *events.Record) {
	if record.Kind != events.RecordAccepted || facts.IsDaily(record.Event.Data) {
		return
	}
	w := codec.Writer{Bytes: x.Packed}
	w.String(record.Event.Source)
	w.String(record.Event.ID)
	x.Seqs, x.Starts, x.Packed = append(x.Seqs, record.Seq), append(x.Starts, len(x.Packed)), w.Bytes
}

// Identity returns the source and id of a record's event, if the copy has them.
func (c *Copy) Identity(seq events.Seq) (events.Ref, bool) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	x := &c.index.Identities
	i, found := slices.BinarySearch(x.Seqs, seq)
	if !found {
		return events.Ref{}, false
	}
	r := codec.Reader{Rest: x.Packed[x.Starts[i]:]}
	return events.Ref{Source: r.Text(), ID: r.Text()}, true
}
