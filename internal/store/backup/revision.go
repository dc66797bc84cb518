package backup

import (
	"fmt"
	"maps"
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// An Upgrade is what this release would announce if it took a log over at the log's clock.
type Upgrade struct {
	Revision int `json:"revision"`
	// Notices have no ids and no causes.
	Notices []events.Notice `json:"notices"`
}

// hear checks that a revision's record says what the notices before it did, and then reads the entry's own notices.
func (r *replayer) hear(entry Entry) error {
	if (entry.Revision != nil && !maps.Equal(entry.Revision.Sequences, r.ledger.Revision().Sequences)) ||
		(entry.Published != nil && !slices.EqualFunc(entry.Published.Topics, r.ledger.Of(entry.Published.Security).Topics, sameTopic)) {
		return fmt.Errorf("record %d does not agree with the notices that were published before it: one of those was changed or lost; restore a backup", entry.Seq)
	}
	for published := range entry.notices() {
		n, err := revision.Decode(published.Notice)
		if err != nil {
			return err
		}
		if eventlog.Channel(n.Type.Topic()) != published.Channel || n.Data.Sequence != published.Sequence ||
			n.Subject != published.Security || n.Data.Methodology != published.Methodology {
			return fmt.Errorf("notice %d of %s is stored under another number, security or methodology than its own; restore a backup", published.Sequence, published.Channel)
		}
		r.ledger.Add(n)
	}
	return nil
}

// sameTopic leaves out the causes, whose places in the log a copy cannot look up.
func sameTopic(a, b events.PublishedTopic) bool {
	return a.Methodology == b.Methodology && a.Topic == b.Topic && a.Sequence == b.Sequence &&
		a.Value.Equal(b.Value) && a.Segment == b.Segment && a.Since == b.Since &&
		slices.EqualFunc(a.Scheduled, b.Scheduled, func(x, y events.PublishedChange) bool {
			return x.Effective == y.Effective && x.Value.Equal(y.Value) && x.Segment == y.Segment
		})
}

func (r *replayer) upgrade() *Upgrade {
	upgrade := &Upgrade{Revision: revision.Current, Notices: []events.Notice{}}
	for _, record := range r.book.Takeover(&r.ledger) {
		for _, notice := range r.book.Apply(record).Notices {
			notice.Data.Causes = []events.Cause{}
			upgrade.Notices = append(upgrade.Notices, notice)
		}
	}
	return upgrade
}
