package eventlog

import (
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
)

// firstFormat is that of a log which only the first revision of the rules has written.
const firstFormat = 1

// Revision says under which revision of the rules the log's latest notices were published.
func (r reader) Revision() (revision.Status, error) {
	status := revision.Status{Number: revision.First}
	stored, err := r.get([]byte(revisionKey))
	if err != nil || stored == nil {
		return status, err
	}
	if err := json.Unmarshal(stored, &status); err != nil {
		return status, fmt.Errorf("the log's revision cannot be read (%w); restore a backup", err)
	}
	return status, nil
}

// FormatOf returns the oldest format that holds a log. A log keeps the first format until a later revision takes it
// over, so that until then the release that wrote it can still open it, and its backups.
func FormatOf(status revision.Status) uint64 {
	if status.Number == revision.First {
		return firstFormat
	}
	return Format
}

// noteRevision migrates the log if a record brings a revision, in the record's own batch.
func (w *writer) noteRevision(record *events.Record) error {
	status := revision.Status{}.After(record)
	if status.Number <= revision.First {
		return nil
	}
	stored, err := json.Marshal(status)
	if err != nil {
		return err
	}
	w.set([]byte(revisionKey), stored)
	w.format = FormatOf(status)
	w.set([]byte(formatKey), strconv.AppendUint(nil, w.format, 10))
	if record.Revision == nil {
		return nil
	}
	// A processor that was replaced may have committed notices that it never published. Their numbers are given anew.
	for _, topic := range events.Topics() {
		first := numbered(outboxRange(Channel(topic)), record.Revision.Sequences[topic]+1)
		if err := w.batch.DeleteRange(first, seriesEnd(first), nil); err != nil {
			return err
		}
	}
	return nil
}
