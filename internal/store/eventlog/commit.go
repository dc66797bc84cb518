package eventlog

import (
	"encoding/binary"
	"fmt"
	"time"

	"github.com/floatbook/floatbook/events"
)

// A Position is the last message that the log has taken from the stream of events.
type Position struct {
	// Stream distinguishes a stream from one that was later created under the same name.
	Stream   string
	Sequence uint64
	// Time is the stream's own stamp on the message.
	Time time.Time
}

func appendPosition(out []byte, p Position) []byte {
	return appendTime(binary.AppendUvarint(appendText(out, p.Stream), p.Sequence), p.Time)
}

func (f *fields) position() Position {
	return Position{Stream: string(f.text()), Sequence: f.number(), Time: f.time()}
}

// A Commit is one step of the log. Logs that append the same commits have the same hashes.
type Commit struct {
	Records  []*events.Record // numbered on from the log's last; none if every event was a duplicate
	Position Position
}

// MarshalBinary implements encoding.BinaryMarshaler.
func (c Commit) MarshalBinary() ([]byte, error) {
	out := appendPosition(binary.AppendUvarint(nil, Format), c.Position)
	out = binary.AppendUvarint(out, uint64(len(c.Records)))
	var stored []byte
	for _, record := range c.Records {
		var err error
		if stored, err = appendRecord(stored[:0], record); err != nil {
			return nil, err
		}
		out = appendText(binary.AppendUvarint(out, uint64(record.Seq)), stored)
	}
	return out, nil
}

// UnmarshalBinary implements encoding.BinaryUnmarshaler.
func (c *Commit) UnmarshalBinary(data []byte) error {
	f := fields{rest: data}
	if err := CheckFormat(f.number()); err != nil {
		return err
	}
	*c = Commit{Position: f.position()}
	for range f.number() {
		record, err := decodeRecord(events.Seq(f.number()), f.text())
		if err != nil {
			return err
		}
		c.Records = append(c.Records, record)
	}
	if f.err != nil {
		return fmt.Errorf("a commit cannot be read: %w", f.err)
	}
	return nil
}

// Derived is what follows from a commit, and is stored with it.
type Derived struct {
	Outbox []OutboxEntry
	// Receipts holds what feeds were told, by a digest of their message, in case they ask again.
	Receipts map[Hash][]byte
}

// A Head is the end of the log.
type Head struct {
	Seq      events.Seq
	Hash     Hash
	Recorded time.Time
	Position Position
}

func (h Head) encode() []byte {
	out := appendText(binary.AppendUvarint(nil, uint64(h.Seq)), h.Hash[:])
	return appendPosition(appendTime(out, h.Recorded), h.Position)
}

func decodeHead(value []byte) (Head, error) {
	f := fields{rest: value}
	head := Head{Seq: events.Seq(f.number())}
	copy(head.Hash[:], f.text())
	head.Recorded, head.Position = f.time(), f.position()
	if f.err != nil {
		return Head{}, fmt.Errorf("the log's head cannot be read (%w); restore a backup", f.err)
	}
	return head, nil
}
