package revision

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
)

// A Ledger is what a subscriber knows who has read every notice. The zero Ledger has read none.
type Ledger struct {
	sequences map[events.Topic]uint64
	topics    map[events.SecurityID][]events.PublishedTopic
}

// Decode reads a published notice, and checks it against the digest in its id. Its causes have no places yet.
func Decode(body []byte) (*events.Notice, error) {
	n := new(events.Notice)
	if err := json.Unmarshal(body, n); err != nil {
		return nil, fmt.Errorf("a published notice cannot be read (%w); restore a backup", err)
	}
	digest := sha256.Sum256(bytes.Replace(body, []byte(`"id":"`+n.ID+`"`), []byte(`"id":""`), 1))
	if n.ID != fmt.Sprintf("%d-%x", n.Data.Sequence, digest[:8]) {
		return nil, fmt.Errorf("notice %d of %s does not match its id: it was changed after it was published; restore a backup", n.Data.Sequence, n.Type.Topic())
	}
	return n, nil
}

// Add reads the next notice of its topic. Its causes must have their places in the log.
func (l *Ledger) Add(n *events.Notice) {
	d := &n.Data
	told := l.topicOf(n)
	l.sequences[told.Topic], told.Sequence = d.Sequence, d.Sequence

	change := events.PublishedChange{Effective: d.Effective, Announced: d.Announced, Segment: d.Segment, Reasons: d.Reasons}
	if d.Shares != nil {
		change.Value = *d.Shares
	} else if told.Topic == events.Weights {
		change.Value = d.Weight
	}
	told.Scheduled = slices.DeleteFunc(told.Scheduled, func(c events.PublishedChange) bool { return c.Effective == d.Effective })
	switch {
	case n.Type == events.WeightCancelled, n.Type == events.SharesCancelled, n.Type == events.SegmentCancelled:
	case PutsInForce(n.Type):
		told.Value, told.Segment, told.Since = change.Value, change.Segment, change.Effective
	default:
		for _, cause := range d.Causes {
			change.Causes = append(change.Causes, cause.Seq)
		}
		told.Scheduled = append(told.Scheduled, change)
		slices.SortFunc(told.Scheduled, func(a, b events.PublishedChange) int { return cmp.Compare(a.Effective, b.Effective) })
	}
}

// PutsInForce reports whether a notice of the type says that a change has come into force.
func PutsInForce(t events.NoticeType) bool {
	return t == events.WeightEffective || t == events.SharesEffective || t == events.SegmentEffective
}

func (l *Ledger) topicOf(n *events.Notice) *events.PublishedTopic {
	if l.topics == nil {
		l.sequences, l.topics = map[events.Topic]uint64{}, map[events.SecurityID][]events.PublishedTopic{}
	}
	topics := l.topics[n.Subject]
	for i := range topics {
		if topics[i].Methodology == n.Data.Methodology && topics[i].Topic == n.Type.Topic() {
			return &topics[i]
		}
	}
	topics = append(topics, events.PublishedTopic{Methodology: n.Data.Methodology, Topic: n.Type.Topic()})
	l.topics[n.Subject] = topics
	return &topics[len(topics)-1]
}

// Of returns what has been told of a security. It is valid until the next notice.
func (l *Ledger) Of(id events.SecurityID) *events.Published {
	// The order in which topics were first heard of depends on how the reader merged them.
	topics := slices.SortedFunc(slices.Values(l.topics[id]), func(a, b events.PublishedTopic) int {
		return cmp.Or(cmp.Compare(a.Methodology, b.Methodology), cmp.Compare(a.Topic, b.Topic))
	})
	return &events.Published{Security: id, Topics: topics}
}

// Revision returns this release's revision, as it would take over after the notices read.
func (l *Ledger) Revision() *events.Revision {
	sequences := map[events.Topic]uint64{}
	maps.Copy(sequences, l.sequences)
	return &events.Revision{Number: Current, Sequences: sequences}
}

// Records returns the records with which this release's revision takes over some securities, at the log's clock.
func (l *Ledger) Records(securities []events.SecurityID, clock time.Time) []*events.Record {
	records := []*events.Record{{Kind: events.RecordRevised, Recorded: clock, Revision: l.Revision()}}
	for _, id := range securities {
		records = append(records, &events.Record{Kind: events.RecordPublished, Recorded: clock, Published: l.Of(id)})
	}
	return records
}

// A Notice is a published notice, and the record that gave rise to it.
type Notice struct {
	*events.Notice
	Record events.Seq
}
