package eventlog

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"iter"

	"github.com/floatbook/floatbook/events"
)

// A Channel is one numbered series of messages to be published: a topic of notices, or the rejections.
type Channel string

// Rejections is the channel of rejected events.
const Rejections Channel = "rejected"

// Channels lists the channels.
func Channels() []Channel {
	var channels []Channel
	for _, topic := range events.Topics() {
		channels = append(channels, Channel(topic))
	}
	return append(channels, Rejections)
}

// An OutboxEntry is an entry of the outbox. It stays there after it is published,
// as the evidence of what was said and to refill a stream that is lost.
type OutboxEntry struct {
	Channel  Channel
	Sequence uint64     // from 1 in each channel
	Record   events.Seq // that gave rise to it; of a rejection, the record is the content

	Methodology events.Methodology
	Security    events.SecurityID
	Notice      []byte // as published
}

func (o OutboxEntry) encode() []byte {
	out := binary.AppendUvarint(nil, uint64(o.Record))
	return append(appendText(appendText(out, o.Methodology), o.Security), o.Notice...)
}

// Outbox yields a channel's entries after the given sequence, in order.
func (r reader) Outbox(channel Channel, after uint64) iter.Seq2[OutboxEntry, error] {
	return scan(r, outboxRange(channel), after, func(sequence uint64, value []byte) (OutboxEntry, error) {
		f := fields{rest: value}
		entry := OutboxEntry{
			Channel: channel, Sequence: sequence, Record: events.Seq(f.number()),
			Methodology: events.Methodology(f.text()), Security: events.SecurityID(f.text()),
		}
		if f.err != nil {
			return OutboxEntry{}, fmt.Errorf("entry %d of the %s outbox cannot be read (%w); restore a backup", sequence, channel, f.err)
		}
		entry.Notice = bytes.Clone(f.rest)
		return entry, nil
	})
}

// OutboxEnd returns the sequence of a channel's last entry, or 0.
func (r reader) OutboxEnd(channel Channel) (sequence uint64, err error) {
	entries, err := r.store.NewIter(bounds(outboxRange(channel), 0))
	if err != nil {
		return 0, err
	}
	if entries.Last() {
		sequence = numberOf(entries.Key())
	}
	return sequence, errors.Join(entries.Error(), entries.Close())
}
