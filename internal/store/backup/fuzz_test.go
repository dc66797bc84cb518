package backup_test

import (
	"bytes"
	"testing"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/backup"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// backupOf writes a backup of an event with a notice, and of rejected bytes.
func backupOf(t testing.TB, message string, rejected, notice []byte) []byte {
	at := time.Date(2024, 1, 2, 9, 0, 0, 1, time.UTC)
	entries := []backup.Entry{
		{
			eventlog.Link{Record: &events.Record{Seq: 1, Kind: events.RecordAccepted, Recorded: at, Raw: []byte(story[2])}},
			[]eventlog.OutboxEntry{{Channel: eventlog.Channel(events.Weights), Sequence: 1, Notice: notice}},
		},
		{Link: eventlog.Link{Record: &events.Record{Seq: 2, Kind: events.RecordRejected, Recorded: at, Raw: rejected,
			Rejection: &events.Rejection{Code: events.CodeJSON, Message: message}}}},
	}
	head := eventlog.Head{Seq: 2, Recorded: at}
	for i := range entries {
		var err error
		head.Hash, err = head.Hash.Next(entries[i].Record)
		must(t, err)
		entries[i].Hash = head.Hash
	}
	var file bytes.Buffer
	_, err := backup.Write(t.Context(), &file, backup.Copy{Log: "L", Head: head, Entries: func(yield func(backup.Entry, error) bool) { _ = yield(entries[0], nil) && yield(entries[1], nil) }, Format: eventlog.Format})
	must(t, err)
	return file.Bytes()
}

func FuzzAnyBytesComeBackFromABackup(f *testing.F) {
	f.Add("broken", []byte("{\xff\r\n"), []byte(`{ "a" : "<\u00e9>" }`))
	f.Add("\xff\u2028", []byte{}, []byte("{\"a\":\"\xff\"}"))
	f.Add("", []byte("\ufeff"), []byte("{\n}"))
	f.Fuzz(func(t *testing.T, message string, rejected, notice []byte) {
		c, err := backup.Read(bytes.NewReader(backupOf(t, message, rejected, notice)))
		must(t, err)
		_, err = backup.Each(c, t.Context(), func(entry backup.Entry) error {
			if entry.Seq == 1 && !bytes.Equal(entry.Outbox[0].Notice, notice) ||
				entry.Seq == 2 && (!bytes.Equal(entry.Raw, rejected) || entry.Rejection.Message != message) {
				t.Errorf("got %+v and %+v", entry.Record, entry.Outbox)
			}
			return nil
		})
		must(t, err)
	})
}

// FuzzRead holds that no change to a backup's content gets past the reader.
func FuzzRead(f *testing.F) {
	sound := backupOf(f, "broken", []byte("{\xff"), []byte("{}"))
	f.Add(sound)
	f.Add(bytes.Replace(sound, []byte(`"accepted"`), []byte(`"configured","settings":{"calendars":{"X":{"weekend":["sat"]}}}`), 1))
	f.Fuzz(func(t *testing.T, text []byte) {
		c, err := backup.Read(bytes.NewReader(text))
		if err != nil {
			return
		}
		var again bytes.Buffer
		if _, err := backup.Write(t.Context(), &again, c); err == nil && !bytes.Equal(again.Bytes(), sound) {
			t.Fatalf("read as\n%s", &again)
		}
	})
}
