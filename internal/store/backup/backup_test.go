package backup_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/store/backup"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

func TestARestoredLogCarriesOnWhereTheOtherStopped(t *testing.T) {
	first := tell(t, processor.Config{})
	records, notices, rejections := first.Records(), first.Notices(events.Weights), first.Rejections()
	must(t, first.Stop())
	file := exported(t, first.Config.Folder)
	for line := range bytes.Lines(file) {
		if !json.Valid(line) {
			t.Errorf("not JSON: %s", line)
		}
	}

	config := first.Config
	config.Folder, config.Listen = restored(t, file), ""
	if again := exported(t, config.Folder); !bytes.Equal(again, file) {
		t.Errorf("the restored log exports as\n%s", again)
	}
	expectStory(t, config.Folder)

	second := processortest.Start(t, config)
	if got := second.Records()[:len(records)]; !reflect.DeepEqual(got, records) {
		t.Errorf("records: got %+v, want %+v", got, records)
	}
	if !reflect.DeepEqual(second.Notices(events.Weights), notices) || !reflect.DeepEqual(second.Rejections(), rejections) {
		t.Error("the new streams do not hold what the old ones did")
	}
	outcomes := second.Publish(story[0], registered("C", "03-17", ""))
	if outcomes[0].Status != feed.Duplicate || outcomes[1].Status != feed.Accepted {
		t.Errorf("outcomes: %+v", outcomes)
	}
	must(t, second.Stop())
	verdict, err := verified(t, config.Folder, nil)
	must(t, err)
	if verdict.Records <= events.Seq(len(records)) {
		t.Errorf("verdict: %+v", verdict)
	}
}

func TestBackups(t *testing.T) {
	file := exported(t, told(t))
	for name, test := range map[string]func(*testing.T, []byte){
		"a damaged one is refused and leaves nothing": testDamagedBackups,
		"one that Windows has saved is read":          testWindowsText,
		"a folder with a log is refused":              testRestoreKeepsALog,
		"a file is whole or absent":                   testSave,
	} {
		t.Run(name, func(t *testing.T) { test(t, file) })
	}
}

func testDamagedBackups(t *testing.T, file []byte) {
	text := string(file)
	lines := slices.Collect(strings.Lines(text))
	without := func(start string) string {
		return strings.Join(slices.DeleteFunc(slices.Clone(lines), func(l string) bool { return strings.HasPrefix(l, start) }), "")
	}
	for _, c := range []struct{ damaged, want string }{
		{strings.Replace(text, `\"shares\":400`, `\"shares\":100`, 1), "record 4 does not match its hash"},
		{strings.Replace(text, `"shares":300`, `"shares":-3`, 1), "record 6 does not match its hash"},
		{strings.Replace(text, `"recorded":"2024-01-10T09`, `"recorded":"2024-01-10T08`, 1), "record 4 does not match its hash"},
		{strings.Replace(text, `"retracts":{"seq":6`, `"retracts":{"seq":4`, 1), "record 8 does not match its hash"},
		{strings.Replace(text, `"code":"ratio-range"`, `"code":"conflict"`, 1), "record 7 does not match its hash"},
		{strings.Replace(text, `"kind":"tick"`, `"kind":"tock"`, 1), "unknown kind"},
		{strings.Replace(text, `"weight":"0.6"`, `"weight":"0.7"`, 1), "does not match its checksum"},
		{strings.Replace(text, `"sequence":7`, `"sequence":6`, 1), "does not match its checksum"},
		{without(`{"record":6,`), "record 6 is missing"},
		{without(`{"notice":2,"topic":"weights"`), "message 2 of weights is missing"},
		{without(`{"sha256"`), "cut short"},
		{text[:len(text)/2], "cut short"},
		{text + text, "comes after the backup's last line"},
		{strings.Replace(text, `"format":2,`, `"format":3,"records":"many",`, 1), "has format 3 and this release reads up to format 2"},
		{story[0], "not a backup"},
		{"", "not a backup"},
		{"\x1f\x8bnot gzip at all", "compressed file is damaged"},
	} {
		parent := t.TempDir()
		says(t, restore(t, filepath.Join(parent, "new", "data"), strings.NewReader(c.damaged)), c.want)
		if left, _ := os.ReadDir(parent); len(left) > 0 {
			t.Errorf("%s: left %v", c.want, left)
		}
	}
}

func testWindowsText(t *testing.T, file []byte) {
	crlf := bytes.ReplaceAll(file, []byte("\n"), []byte("\r\n"))
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(crlf)
	must(t, err)
	for _, saved := range [][]byte{wide, slices.Concat([]byte("\ufeff"), crlf, []byte("\r\n"))} {
		if !bytes.Equal(exported(t, restored(t, saved)), file) {
			t.Error("the log differs")
		}
	}
}

func testRestoreKeepsALog(t *testing.T, file []byte) {
	p := processortest.Start(t, processor.Config{})
	says(t, restore(t, p.Config.Folder, bytes.NewReader(file)), "already holds a log")
	must(t, p.Stop())
	before := exported(t, p.Config.Folder)
	says(t, restore(t, p.Config.Folder, bytes.NewReader(file)), "already holds a log")
	if !bytes.Equal(exported(t, p.Config.Folder), before) {
		t.Error("the log has changed")
	}
}

func testSave(t *testing.T, file []byte) {
	folder := t.TempDir()
	save := func(ctx context.Context, path string, text []byte, replace bool) (string, error) {
		c, err := backup.Read(bytes.NewReader(text))
		must(t, err)
		path, _, err = backup.Save(ctx, path, c, replace)
		return path, err
	}
	holds := func(path string, want []byte) {
		t.Helper()
		if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s holds %.40q, %v", path, got, err)
		}
	}
	old := filepath.Join(folder, "old.jsonl")
	must(t, os.WriteFile(old, []byte("precious"), 0o600))
	_, err := save(t.Context(), old, file, false)
	says(t, err, "already exists")
	_, err = save(t.Context(), old, file[:len(file)-200], true)
	says(t, err, "cut short")
	interrupted, interrupt := context.WithCancel(t.Context())
	interrupt()
	_, err = save(interrupted, old, file, true)
	says(t, err, "canceled")
	holds(old, []byte("precious"))
	_, err = save(t.Context(), old, file, true)
	must(t, err)
	holds(old, file)

	_, err = backup.Locate(folder)
	says(t, err, "no backup in it")
	path, err := save(t.Context(), folder, file, false)
	must(t, err)
	if found, err := backup.Locate(folder); found != path {
		t.Errorf("found %q, %v", found, err)
	}
	zipped, err := os.ReadFile(path)
	must(t, err)
	if len(zipped) > len(file)/2 || !bytes.Equal(exported(t, restored(t, zipped)), file) {
		t.Errorf("%s is not the backup, compressed", path)
	}
	says(t, restore(t, t.TempDir(), bytes.NewReader(zipped[:len(zipped)-4])), "damaged or cut short")
	if files, _ := os.ReadDir(folder); len(files) != 2 {
		t.Errorf("the folder holds %v", files)
	}
}

func TestAnEmptyLogIsCopiedToo(t *testing.T) {
	folder := t.TempDir()
	log, err := eventlog.Open(folder, eventlog.Options{})
	must(t, err)
	must(t, log.Close())
	verdict, err := verified(t, restored(t, exported(t, folder)), nil)
	must(t, err)
	if verdict.Log != log.ID() || verdict.Records != 0 {
		t.Errorf("verdict: %+v", verdict)
	}
	absent := filepath.Join(folder, "absent")
	_, err = verified(t, absent, nil)
	if _, statErr := os.Stat(absent); !errors.Is(err, eventlog.ErrNoLog) || !errors.Is(statErr, fs.ErrNotExist) {
		t.Errorf("got %v and %v", err, statErr)
	}
}

func TestAnOldBackupUnderStreamsThatAreFurtherOnReusesNoNumber(t *testing.T) {
	remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	p := tell(t, processor.Config{Remote: remote})
	must(t, p.Stop())
	file := exported(t, p.Config.Folder)
	p = processortest.Start(t, p.Config)
	p.Publish(registered("C", "03-17", ""), "{bad")
	published := p.Notices(events.Weights)
	must(t, p.Stop())

	p.Config.Folder = restored(t, file)
	p = processortest.Start(t, p.Config)
	if outcomes := p.Publish(registered("D", "03-17", ""), registered("C", "03-17", "")); outcomes[1].Status != feed.Duplicate {
		t.Errorf("outcomes: %+v", outcomes)
	}
	if got := p.Notices(events.Weights); len(got) != 6 || !reflect.DeepEqual(got[:5], published) || got[5].Subject != "D" {
		t.Errorf("the stream holds %+v", got)
	}
	must(t, p.Stop())
	_, err := verified(t, p.Config.Folder, nil)
	must(t, err)
	if now := exported(t, p.Config.Folder); !bytes.Contains(now, []byte(published[4].ID)) {
		t.Errorf("the log does not have notice %s", published[4].ID)
	}

	// Without the events since the backup, the same number would go to another notice.
	stream, err := p.Client.JetStream.Stream(t.Context(), string(broker.EventsStream))
	must(t, err)
	must(t, stream.Purge(t.Context()))
	p.Config.Folder = restored(t, file)
	service, err := processor.Start(t.Context(), p.Config)
	says(t, err, "older than the streams")
	if err == nil {
		must(t, service.Stop())
	}
}
