package eventlog

import (
	"fmt"

	"github.com/cockroachdb/pebble/v2"

	"github.com/floatbook/floatbook/events"
)

// reusedBatch is the size up to which a batch's memory serves the next. A busy feed's are a few megabytes.
const reusedBatch = 8 << 20

// Append stores a commit and what follows from it, all or nothing, and returns once they are on disk.
func (l *Log) Append(commit Commit, derived Derived) error {
	l.appending.Lock()
	defer l.appending.Unlock()
	head, err := l.Head()
	if err != nil {
		return err
	}
	if err := l.identities.prepare(l.format); err != nil {
		return err
	}
	if l.batch == nil {
		l.batch = l.db.NewBatch(pebble.WithMaxRetainedSizeBytes(reusedBatch))
	}
	defer l.batch.Reset()
	w := writer{batch: l.batch, format: l.format, head: head, page: page{entries: l.spare}}
	for _, record := range commit.Records {
		if err := w.record(record); err != nil {
			return err
		}
	}
	w.closePage()
	l.spare = w.page.entries
	identitiesCommitted := l.identities.write(&w, commit.Records)
	for _, entry := range derived.Outbox {
		w.set(numbered(outboxRange(entry.Channel), entry.Sequence), entry.encode())
	}
	for digest, receipt := range derived.Receipts {
		w.set(receiptKey(digest), receipt)
	}
	w.head.Position = commit.Position
	w.set([]byte(headKey), w.head.encode())
	if err := w.commit(); err != nil {
		return err
	}
	identitiesCommitted()
	l.format = w.format
	l.commit.write(w.head.Seq)
	return nil
}

// A writer fills one batch.
type writer struct {
	batch  *pebble.Batch
	format uint64
	head   Head
	page   page // still open
	value  []byte
	err    error
}

func (w *writer) set(key, value []byte) {
	if err := w.batch.Set(key, value, nil); err != nil {
		w.err = err
	}
}

func (w *writer) commit() error {
	if w.err == nil {
		w.err = w.batch.Commit(pebble.Sync)
	}
	if w.err != nil {
		return fmt.Errorf("write to the log: %w", w.err)
	}
	return nil
}

func (w *writer) record(record *events.Record) (err error) {
	switch {
	case record.Seq != w.head.Seq+1:
		return fmt.Errorf("record %d cannot follow record %d", record.Seq, w.head.Seq)
	case record.Recorded.Before(w.head.Recorded):
		return fmt.Errorf("record %d would put the log's clock back from %s to %s", record.Seq, w.head.Recorded, record.Recorded)
	}
	if w.value, err = appendRecord(w.value[:0], record); err != nil {
		return err
	}
	if err := w.noteRevision(record); err != nil {
		return err
	}
	w.head.Seq, w.head.Recorded = record.Seq, record.Recorded
	w.head.Hash = w.head.Hash.link(record.Seq, w.value)
	w.page.add(entry{record.Seq, w.head.Hash, w.value})
	if len(w.page.entries) >= pageSize {
		w.closePage()
	}
	return nil
}

func (w *writer) closePage() {
	if len(w.page.entries) > 0 {
		w.value = w.page.appendTo(w.value[:0])
		w.set(numbered(recordPrefix, uint64(w.page.last)), w.value)
		w.page.entries = w.page.entries[:0]
	}
}
