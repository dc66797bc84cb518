package backup

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
	"github.com/floatbook/floatbook/internal/calc/seal"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/projections"
)

// A Verdict describes a log that passed every check.
type Verdict struct {
	Summary
	// Noted is the record that has the hash that was noted earlier.
	Noted events.Seq `json:"noted,omitzero"`
	// Revision is that of the rules in force in the log, and Revised the record with which it took over, if one did.
	Revision int        `json:"revision"`
	Revised  events.Seq `json:"revised,omitzero"`
	// Upgrade is set if this release has a later revision.
	Upgrade *Upgrade `json:"upgrade,omitzero"`
}

// A Difference is the first notice that a replay does not give as it was published.
type Difference struct {
	Topic    events.Topic
	Sequence uint64
	Record   events.Seq
	// Published and Replayed are the notice's bytes. One of them may be nil.
	Published, Replayed []byte
}

// Error implements error.
func (d *Difference) Error() string {
	fault := "differs from the one that was published"
	if d.Published == nil {
		fault = "comes from replay but was not published there"
	} else if d.Replayed == nil {
		fault = "was published but does not come from replay"
	}
	return fmt.Sprintf("the records are sound, but notice %d of %s, from record %d, %s: "+
		"either this release calculates otherwise than the one that published it, or the stored notice was changed", d.Sequence, d.Topic, d.Record, fault)
}

// Verify reads a copy to its end, and folds its records from the first to see that they give the notices that were
// published since this release's rules took over. Earlier notices are checked against their ids, and against what
// each revision recorded of them. If a hash was noted earlier, one of the records must have it.
func Verify(ctx context.Context, c Copy, noted *eventlog.Hash) (verdict Verdict, err error) {
	r := replayer{book: projections.New(), ends: []int{0}}
	var difference *Difference
	var damage error
	verdict.Summary, err = c.each(ctx, func(entry Entry) (err error) {
		if noted != nil && entry.Hash == *noted {
			verdict.Noted = entry.Seq
		}
		if entry.Kind == events.RecordRevised {
			difference = nil
		}
		// Reading goes on after a difference, since damage to a record is the graver news.
		replayed := r.fold(entry.Record)
		if damage == nil {
			damage = r.hear(entry)
		}
		if difference == nil && !r.status.Outdated() {
			difference, err = r.compare(entry, replayed)
		}
		return err
	})
	switch {
	case err != nil:
		return Verdict{}, err
	case noted != nil && verdict.Noted == 0:
		return Verdict{}, fmt.Errorf("none of the %d records has the hash %s: this is another log, an older copy, or a history that was written again", c.Head.Seq, noted)
	case difference != nil:
		return Verdict{}, difference
	case damage != nil:
		return Verdict{}, damage
	case r.status.Number > revision.Current:
		return Verdict{}, revision.TooNew(r.status.Number)
	}
	verdict.Revision, verdict.Revised = r.status.Number, r.status.Since
	if c.Head.Seq > 0 && r.status.Outdated() {
		verdict.Upgrade = r.upgrade()
	}
	return verdict, nil
}

// A replayer folds records, and keeps of each only the identity by which a later notice may name it.
type replayer struct {
	book       *projections.Book
	identities []byte // source, a zero byte and id, end to end
	ends       []int  // in identities, by record
	status     revision.Status
	ledger     revision.Ledger
}

func (r *replayer) cause(seq events.Seq) (events.Ref, error) {
	if seq == 0 || uint64(seq) >= uint64(len(r.ends)) {
		return events.Ref{}, fmt.Errorf("a notice names record %d, which does not come before it", seq)
	}
	source, id, _ := bytes.Cut(r.identities[r.ends[seq-1]:r.ends[seq]], []byte{0})
	return events.Ref{Source: string(source), ID: string(id)}, nil
}

func (r *replayer) fold(record *events.Record) []events.Notice {
	if event := record.Event; event != nil {
		r.identities = append(append(append(r.identities, event.Source...), 0), event.ID...)
	}
	r.ends = append(r.ends, len(r.identities))
	r.status = r.status.After(record)
	return r.book.Apply(record).Notices
}

func (r *replayer) compare(entry Entry, replayed []events.Notice) (*Difference, error) {
	// The outbox is by topic, and the fold's notices are not.
	published := slices.Collect(entry.notices())
	for _, topic := range events.Topics() {
		for i := range replayed {
			notice := &replayed[i]
			if notice.Type.Topic() != topic {
				continue
			}
			if _, err := seal.Notice(notice, r.cause); err != nil {
				return nil, err
			}
			body, err := json.Marshal(notice)
			if err != nil {
				return nil, err
			}
			if len(published) == 0 || published[0].Channel != eventlog.Channel(topic) {
				return &Difference{topic, notice.Data.Sequence, entry.Seq, nil, body}, nil
			}
			if p := published[0]; !bytes.Equal(p.Notice, body) || p.Methodology != notice.Data.Methodology || p.Security != notice.Subject {
				return &Difference{topic, p.Sequence, entry.Seq, p.Notice, body}, nil
			}
			published = published[1:]
		}
		if len(published) > 0 && published[0].Channel == eventlog.Channel(topic) {
			break
		}
	}
	if len(published) > 0 {
		return &Difference{events.Topic(published[0].Channel), published[0].Sequence, entry.Seq, published[0].Notice, nil}, nil
	}
	return nil, nil
}
