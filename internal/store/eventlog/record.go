package eventlog

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"

	"github.com/floatbook/floatbook/events"
)

// A Hash is a SHA-256 digest. That of a record covers it and every record before it.
type Hash [sha256.Size]byte

// String writes the hash in hexadecimal.
func (h Hash) String() string { return hex.EncodeToString(h[:]) }

// link returns the hash of the record whose stored bytes follow those that h covers.
func (h Hash) link(seq events.Seq, stored []byte) (next Hash) {
	var start [len(h) + 8]byte
	binary.BigEndian.PutUint64(start[copy(start[:], h[:]):], uint64(seq))
	digest := sha256.New()
	digest.Write(start[:])
	digest.Write(stored)
	digest.Sum(next[:0])
	return next
}

// appendRecord writes a record's stored bytes: a header, then the bytes as they came.
func appendRecord(out []byte, record *events.Record) ([]byte, error) {
	out = appendTime(binary.AppendUvarint(out, uint64(record.Kind)), record.Recorded)
	switch record.Kind {
	case events.RecordAccepted:
		target := record.Target()
		if target == nil {
			return append(binary.AppendUvarint(out, 0), record.Raw...), nil
		}
		out = appendText(appendText(binary.AppendUvarint(out, uint64(target.Seq)), target.Type), target.Subject)
		return append(out, record.Raw...), nil
	case events.RecordRejected:
		return append(appendText(appendText(out, record.Rejection.Code), record.Rejection.Message), record.Raw...), nil
	case events.RecordTick:
		return out, nil
	case events.RecordResumed:
		return appendTime(out, record.Returned), nil
	case events.RecordConfigured:
		return appendJSON(out, record.Settings)
	case events.RecordRevised:
		return appendJSON(out, record.Revision)
	case events.RecordPublished:
		return appendJSON(out, record.Published)
	}
	return nil, fmt.Errorf("record %d is of unknown kind %d", record.Seq, record.Kind)
}

func appendJSON[T any](out []byte, value *T) ([]byte, error) {
	text, err := json.Marshal(value)
	return append(out, text...), err
}

// decodeRecord reads stored bytes. The record shares no memory with them.
func decodeRecord(seq events.Seq, stored []byte) (*events.Record, error) {
	f := fields{rest: stored}
	record := &events.Record{Seq: seq, Kind: events.RecordKind(f.number()), Recorded: f.time()}
	var err error
	switch record.Kind {
	case events.RecordAccepted:
		err = decodeAccepted(record, &f)
	case events.RecordRejected:
		record.Rejection = &events.Rejection{Code: events.Code(f.text()), Message: string(f.text())}
		record.Raw = bytes.Clone(f.rest)
	case events.RecordTick:
	case events.RecordResumed:
		record.Returned = f.time()
	case events.RecordConfigured:
		record.Settings = new(events.Settings)
		err = json.Unmarshal(f.rest, record.Settings)
	case events.RecordRevised:
		record.Revision = new(events.Revision)
		err = json.Unmarshal(f.rest, record.Revision)
	case events.RecordPublished:
		record.Published = new(events.Published)
		err = json.Unmarshal(f.rest, record.Published)
	default:
		err = fmt.Errorf("its kind, %d, is unknown", record.Kind)
	}
	if f.err != nil {
		err = f.err
	}
	if err != nil {
		return nil, fmt.Errorf("record %d of the log cannot be read (%w); use the release that wrote it, or restore a backup", seq, err)
	}
	return record, nil
}

func decodeAccepted(record *events.Record, f *fields) error {
	var target *events.Target
	if seq := events.Seq(f.number()); seq != 0 {
		target = &events.Target{Seq: seq, Type: events.Type(f.text()), Subject: string(f.text())}
	}
	record.Raw = bytes.Clone(f.rest)
	event, rejection := events.Decode(record.Raw)
	if rejection != nil {
		// Not wrapped: a caller must not take a fault of the log for a fault of new input.
		return fmt.Errorf("it was accepted, and now gives %s", rejection.Error())
	}
	record.Event = event
	record.SetTarget(target)
	return nil
}
