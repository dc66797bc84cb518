package eventlog

import (
	"encoding/binary"

	"github.com/floatbook/floatbook/events"
)

// Most feeds count their ids up. A commit's ids that do so share a key, as a run; any other has its own.
const shortestRun, longestRun = 16, 512

// countUp reports whether each record's id is above the one before, and the first above the one given.
func countUp(records []*events.Record, from string) bool {
	for _, record := range records {
		if !Above(record.Event.ID, from) {
			return false
		}
		from = record.Event.ID
	}
	return true
}

// appendRun writes each id and record number as its difference from the one before.
func appendRun(out []byte, run []*events.Record) []byte {
	var id string
	var seq events.Seq
	for _, record := range run {
		next, shared := record.Event.ID, 0
		for shared < min(len(id), len(next)) && id[shared] == next[shared] {
			shared++
		}
		out = appendText(binary.AppendUvarint(out, uint64(shared)), next[shared:])
		out = binary.AppendUvarint(out, uint64(record.Seq-seq))
		id, seq = next, record.Seq
	}
	return out
}

// findInRun returns the number of the record with an id, or 0.
func findInRun(run []byte, wanted string) (seq events.Seq) {
	id := make([]byte, 0, events.MaxNameBytes)
	for f := (fields{rest: run}); len(f.rest) > 0; {
		id = append(id[:min(f.number(), uint64(len(id)))], f.text()...)
		seq += events.Seq(f.number())
		if string(id) == wanted {
			return seq
		}
	}
	return 0
}
