// Package replica shares one log among several processors, through JetStream.
//
// The active processor appends each commit to a [Stream] as an [Entry], before its own log. The standbys
// read the entries, and check that they reach the same hash and the same notices.
//
// Every write names the sequence that it must follow, so a processor that has been replaced cannot
// write. That alone keeps the log consistent; the [Lease] only chooses who should try.
//
// docs/cluster.md describes what is stored.
package replica

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/klauspost/compress/s2"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// An Entry is a commit, and what another processor needs to check that it comes to the same log.
type Entry struct {
	Commit eventlog.Commit `json:"-"`

	After    events.Seq               `json:"after"`  // the last record before the commit
	Hash     eventlog.Hash            `json:"hash"`   // of the last record after it
	Outbox   eventlog.Hash            `json:"outbox"` // the [Digest] of what it gives to publish
	Receipts map[eventlog.Hash][]byte `json:"receipts,omitempty"`
}

// Through returns the last record of a log that has taken the entry.
func (e *Entry) Through() events.Seq { return e.After + events.Seq(len(e.Commit.Records)) }

// Digest sums up entries of the outbox. The order among channels does not matter.
func Digest(outbox []eventlog.OutboxEntry) (sum eventlog.Hash) {
	digest := sha256.New()
	for _, channel := range eventlog.Channels() {
		for _, entry := range outbox {
			if entry.Channel == channel {
				fmt.Fprintf(digest, "%s %d %d %s\n", channel, entry.Sequence, entry.Record, entry.Notice)
			}
		}
	}
	digest.Sum(sum[:0])
	return sum
}

func (e *Entry) encode() ([]byte, error) {
	checks, err := json.Marshal(e)
	if err != nil {
		return nil, err
	}
	commit, err := e.Commit.MarshalBinary()
	return s2.Encode(nil, slices.Concat(checks, []byte("\n"), commit)), err
}

func decodeEntry(packed []byte) (*Entry, error) {
	whole, err := s2.Decode(nil, packed)
	if err != nil {
		return nil, err
	}
	checks, commit, _ := bytes.Cut(whole, []byte("\n"))
	entry := new(Entry)
	if err := json.Unmarshal(checks, entry); err != nil {
		return nil, err
	}
	return entry, entry.Commit.UnmarshalBinary(commit)
}
