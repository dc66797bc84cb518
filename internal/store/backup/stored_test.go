package backup_test

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/backup"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

var store = flag.String("store", "", "write a sample log and backup of today's format to this new folder of testdata/logs")

var storedLog = filepath.Join("..", "..", "..", "testdata", "logs", "format-1")

func storeLog(t *testing.T, name string) {
	sample := filepath.Join(storedLog, "..", name)
	must(t, os.Mkdir(sample, 0o755)) // it fails if the folder is there, so no released sample is written again
	folder := told(t)
	appendRun(t, folder)
	must(t, os.CopyFS(filepath.Join(sample, "log"), os.DirFS(filepath.Join(folder, "log"))))
	must(t, os.Remove(filepath.Join(sample, "log", "LOCK")))
	must(t, os.WriteFile(filepath.Join(sample, "backup.jsonl"), exported(t, folder), 0o644))
}

// appendRun adds enough prices, with ids that count up, to be stored as a run of identities and on two pages.
func appendRun(t *testing.T, folder string) {
	log, err := eventlog.Open(folder, eventlog.Options{})
	must(t, err)
	head, err := log.Head()
	must(t, err)
	commit := eventlog.Commit{Position: head.Position}
	for n := range events.Seq(120) {
		raw := []byte(event(fmt.Sprint(n), "price.closed", "A", "03-15", `"price":"1.5","currency":"GBP"`))
		price, _ := events.Decode(raw)
		commit.Records = append(commit.Records, &events.Record{Seq: head.Seq + 1 + n, Kind: events.RecordAccepted, Recorded: head.Recorded, Raw: raw, Event: price})
	}
	must(t, log.Append(commit, eventlog.Derived{}))
	must(t, log.Close())
}

// A failure here means that users' logs or backups would no longer open, or that their published notices would change.
func TestTheStoredLogOfFormat1(t *testing.T) {
	if *store != "" {
		storeLog(t, *store)
	}
	folder := t.TempDir()
	must(t, os.CopyFS(folder, os.DirFS(storedLog)))
	file, err := os.ReadFile(filepath.Join(folder, "backup.jsonl"))
	must(t, err)

	verdict, err := verified(t, folder, nil)
	must(t, err)
	expectStory(t, folder)
	if again, err := verified(t, restored(t, file), nil); err != nil || again.Summary != verdict.Summary {
		t.Errorf("the backup gives %+v, %v; the log gives %+v", again, err, verdict)
	}
	for kind, name := range backup.KindNames {
		if kind <= events.RecordConfigured && !bytes.Contains(file, []byte(`"kind":"`+name+`"`)) {
			t.Errorf("the log has no record of kind %d", kind)
		}
	}

	log, err := eventlog.Open(folder, eventlog.Options{})
	must(t, err)
	must(t, log.Append(eventlog.Commit{Records: []*events.Record{{Seq: verdict.Records + 1, Kind: events.RecordTick, Recorded: afterStory}}}, eventlog.Derived{}))
	must(t, log.Close())
	_, err = verified(t, folder, &verdict.Hash)
	must(t, err)
}
