package backup_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/cockroachdb/pebble/v2"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/backup"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

type quiet struct{ pebble.Logger }

func (quiet) Infof(string, ...any) {}

// tamper changes a stopped log behind floatbook's back, through the keys in docs/log-format.md.
func tamper(t *testing.T, folder string, change func(*pebble.DB) error) {
	db, err := pebble.Open(filepath.Join(folder, "log"), &pebble.Options{Logger: quiet{pebble.DefaultLogger}})
	must(t, err)
	must(t, errors.Join(change(db), db.Close()))
}

func key(prefix string, number uint64) []byte {
	return binary.BigEndian.AppendUint64([]byte(prefix), number)
}

// editing changes the first key from the given one on, which for a record is its page.
func editing(from []byte, edit func(db *pebble.DB, key, value []byte) error) func(*pebble.DB) error {
	return func(db *pebble.DB) error {
		keys, err := db.NewIter(&pebble.IterOptions{LowerBound: from})
		if err != nil {
			return err
		}
		keys.First()
		return errors.Join(edit(db, keys.Key(), keys.Value()), keys.Close())
	}
}

func removing(key []byte) func(*pebble.DB) error {
	return editing(key, func(db *pebble.DB, key, _ []byte) error { return db.Delete(key, pebble.Sync) })
}

func replacing(key []byte, from, to string) func(*pebble.DB) error {
	return editing(key, func(db *pebble.DB, key, value []byte) error {
		return db.Set(key, bytes.Replace(value, []byte(from), []byte(to), 1), pebble.Sync)
	})
}

func TestVerify(t *testing.T) {
	file := exported(t, told(t))
	for name, test := range map[string]func(*testing.T, []byte){
		"names what was changed":                testTampering,
		"sees a history that was written again": testRewriting,
		"sees a flipped bit in any file":        testBitRot,
	} {
		t.Run(name, func(t *testing.T) { test(t, file) })
	}
}

func testTampering(t *testing.T, file []byte) {
	sound, err := verified(t, restored(t, file), nil)
	must(t, err)
	for _, c := range []struct {
		change func(*pebble.DB) error
		want   string
	}{
		{replacing(key("r", 4), ":400", ":100"), "record 4 does not match its hash"},
		{replacing(key("r", 5), "oops", "fine"), "record 5 does not match its hash"},
		{removing(key("r", 1)), "no record 1"},
		{removing(key("r", uint64(sound.Records))), "is missing: the log's head is"},
		{replacing(key("oweights\x00", 2), `"0.8"`, `"0.9"`), "notice 2 of weights, from record 3, differs"},
		{replacing(key("oweights\x00", 2), "BT.A", "BT.B"), "notice 2 of weights, from record 3, differs"},
		{removing(key("oweights\x00", 1)), "message 1 of weights is missing"},
		{removing(key("oweights\x00", 4)), "comes from replay but was not published"},
		{removing(key("orejected\x00", 2)), "record 7 does not agree with the rejections"},
		{func(db *pebble.DB) error { return db.DeleteRange([]byte("i"), []byte("m"), pebble.Sync) }, `record 2 is not found under its source "desk" and id "A"`},
		{replacing([]byte("m/format"), "2", "3"), "has format 3"},
	} {
		folder := restored(t, file)
		tamper(t, folder, c.change)
		_, err := verified(t, folder, nil)
		says(t, err, c.want)
	}
}

// rewritten changes the entries of a backup and gives them a sound chain, as a forger or another release would.
func rewritten(t *testing.T, file []byte, change func(*backup.Entry)) string {
	c, err := backup.Read(bytes.NewReader(file))
	must(t, err)
	folder := t.TempDir()
	_, err = backup.Restore(t.Context(), folder, backup.Copy{Log: c.Log, Head: c.Head, Format: c.Format, Entries: func(yield func(backup.Entry, error) bool) {
		for entry, err := range c.Entries {
			must(t, err)
			record := *entry.Record
			entry.Record = &record
			change(&entry)
			if !yield(entry, nil) {
				return
			}
		}
	}})
	must(t, err)
	return folder
}

func testRewriting(t *testing.T, file []byte) {
	var hashes []eventlog.Hash
	sound := rewritten(t, file, func(e *backup.Entry) { hashes = append(hashes, e.Hash) })
	if verdict, err := verified(t, sound, &hashes[5]); err != nil || verdict.Noted != 6 || verdict.Hash != hashes[len(hashes)-1] {
		t.Errorf("got %+v, %v", verdict, err)
	}

	// The retracted holding moved no weight, so only a hash noted since can show that it was changed.
	quietly := rewritten(t, file, func(e *backup.Entry) { e.Raw = bytes.Replace(e.Raw, []byte(":300"), []byte(":301"), 1) })
	_, err := verified(t, quietly, &hashes[4])
	must(t, err)
	_, err = verified(t, quietly, &hashes[5])
	says(t, err, "records has the hash "+hashes[5].String())

	_, err = verified(t, rewritten(t, file, func(e *backup.Entry) { e.Raw = bytes.Replace(e.Raw, []byte(":400"), []byte(":500"), 1) }), nil)
	if d, _ := errors.AsType[*backup.Difference](err); d == nil || d.Sequence != 3 ||
		!bytes.Contains(d.Published, []byte(`"weight":"0.6"`)) || !bytes.Contains(d.Replayed, []byte(`"weight":"0.5"`)) {
		t.Errorf("got %v", err)
	}

	_, err = verified(t, rewritten(t, file, func(e *backup.Entry) {
		if i := slices.IndexFunc(e.Outbox, func(o eventlog.OutboxEntry) bool {
			return o.Sequence == 4 && o.Channel == eventlog.Channel(events.Weights)
		}); i >= 0 {
			extra := e.Outbox[i]
			extra.Sequence++
			e.Outbox = append(e.Outbox, extra)
		}
	}), nil)
	says(t, err, "was published but does not come from replay")
}

// testBitRot allows a flip to pass only where it changes nothing that the log holds.
func testBitRot(t *testing.T, file []byte) {
	inTable := restored(t, file)
	log, err := eventlog.Open(inTable, eventlog.Options{}) // which moves the write-ahead file into a table
	must(t, err)
	must(t, log.Close())
	for pattern, folder := range map[string]string{"*.log": restored(t, file), "*.sst": inTable, "MANIFEST-*": inTable, "REACHED": inTable} {
		paths, _ := filepath.Glob(filepath.Join(folder, "log", pattern))
		if len(paths) == 0 {
			t.Fatalf("no %s", pattern)
		}
		path, found := slices.Max(paths), 0
		sound, err := os.ReadFile(path)
		must(t, err)
		for at := 0; at < len(sound); at += 1 + len(sound)/6 {
			damaged := bytes.Clone(sound)
			damaged[at] ^= 4
			must(t, os.WriteFile(path, damaged, 0o600))
			if _, err := verified(t, folder, nil); err != nil {
				found++
			} else if !bytes.Equal(exported(t, folder), file) {
				t.Errorf("a flip at byte %d of %s changed the log unseen", at, path)
			}
		}
		if found == 0 {
			t.Errorf("no flip in %s was seen", path)
		}
		must(t, os.WriteFile(path, sound, 0o600))
	}
}
