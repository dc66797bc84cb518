package eventlog

import (
	"errors"
	"iter"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floatbook/floatbook/events"
)

var noon = time.Date(2024, 1, 2, 12, 0, 0, 5, time.UTC)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func says(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want an error with %q", err, words)
	}
}

func all[T any](items iter.Seq2[T, error]) (list []T, err error) {
	for item, err := range items {
		if err != nil {
			return list, err
		}
		list = append(list, item)
	}
	return list, nil
}

func yields[T any](t *testing.T, items iter.Seq2[T, error], want ...T) {
	t.Helper()
	got, err := all(items)
	must(t, err)
	same(t, got, want)
}

func opened(t *testing.T, disk vfs.FS) *Log {
	t.Helper()
	log, err := Open("/srv/data", Options{FS: disk})
	must(t, err)
	t.Cleanup(func() { must(t, log.Close()) })
	return log
}

// sample has a record of every kind.
func sample(t *testing.T) Commit {
	accepted := func(fields string, target *events.Target) *events.Record {
		raw := []byte(`{"source":"s", "time":"2024-01-02T09:00:00Z",` + fields + `}`)
		event, rejection := events.Decode(raw)
		if rejection != nil {
			t.Fatal(rejection)
		}
		return &events.Record{Kind: events.RecordAccepted, Recorded: noon, Raw: raw, Event: event, Retracts: target}
	}
	records := []*events.Record{
		{Kind: events.RecordConfigured, Settings: &events.Settings{Parameters: events.Parameters{"a.b": {{Value: "1"}}}}},
		accepted(`"id":"1","type":"warning.issued","subject":"A"`, nil),
		accepted(`"id":"2","type":"warning.issued","subject":"AB"`, nil),
		accepted(`"id":"3","type":"fx.fixed","subject":"GBP","data":{"usd":"1.25"}`, nil),
		accepted(`"id":"4","type":"event.retracted","data":{"source":"s","id":"1"}`, &events.Target{Seq: 2, Type: "warning.issued", Subject: "A"}),
		{Kind: events.RecordRejected, Recorded: noon, Raw: []byte("\xff"), Rejection: events.Reject(events.CodeEncoding, "not text")},
		{Kind: events.RecordResumed, Recorded: noon, Returned: noon.Add(time.Hour)},
		{Kind: events.RecordTick, Recorded: noon.Add(time.Hour)},
	}
	for i, record := range records {
		record.Seq = events.Seq(i + 1)
	}
	return Commit{records, Position{"stream", 7, noon}}
}

func TestAnAppendSurvivesAPowerCut(t *testing.T) {
	disk, commit := vfs.NewCrashableMem(), sample(t)
	notice := OutboxEntry{Channel: "weights", Sequence: 1, Record: 2, Methodology: "m", Security: "A", Notice: []byte("{}")}
	before := opened(t, disk)
	must(t, before.Append(commit, Derived{Outbox: []OutboxEntry{notice}}))

	log := opened(t, disk.CrashClone(vfs.CrashCloneCfg{}))
	same(t, log.ID(), before.ID())
	yields(t, log.Records(0), commit.Records...)
	yields(t, log.Records(6), commit.Records[6:]...)
	yields(t, log.Outbox("weights", 0), notice)
	yields(t, log.Outbox(Rejections, 0))
	head, err := log.Head()
	must(t, err)
	same(t, head.Position, commit.Position)
	for id, want := range map[string]*events.Record{"2": commit.Records[2], "9": nil} {
		found, err := log.Find(events.Ref{Source: "s", ID: id})
		must(t, err)
		same(t, found, want)
	}
}

func TestAViewDoesNotSeeLaterAppends(t *testing.T) {
	log, records := opened(t, vfs.NewMem()), sample(t).Records
	must(t, log.Append(Commit{Records: records[:2]}, Derived{}))
	view := log.NewReader()
	must(t, log.Append(Commit{Records: records[2:]}, Derived{}))
	yields(t, view.Records(0), records[:2]...)
	must(t, view.CheckChain())
	must(t, view.Close())
}

func TestACommitCarriedAsBytesGivesTheSameHead(t *testing.T) {
	encoded, err := sample(t).MarshalBinary()
	must(t, err)
	var carried Commit
	for size := range encoded {
		if carried.UnmarshalBinary(encoded[:size]) == nil {
			t.Fatalf("the first %d of %d bytes were read as a commit", size, len(encoded))
		}
	}
	must(t, carried.UnmarshalBinary(encoded))
	var heads []Head
	for _, commit := range []Commit{sample(t), carried} {
		log := opened(t, vfs.NewMem())
		must(t, log.Append(commit, Derived{}))
		head, err := log.Head()
		must(t, err)
		heads = append(heads, head)
	}
	same(t, heads[0], heads[1])
}

func TestRecordsOutOfOrderAreRefused(t *testing.T) {
	log := opened(t, vfs.NewMem())
	must(t, log.Append(sample(t), Derived{}))
	says(t, log.Append(sample(t), Derived{}), "record 1 cannot follow record 8")
	says(t, log.Append(Commit{Records: []*events.Record{{Seq: 9, Kind: events.RecordTick, Recorded: noon}}}, Derived{}), "clock back")
}

func TestDamageIsNamedAndNeverSkipped(t *testing.T) {
	key := numbered(recordPrefix, 4) // the page of records 3 and 4
	replace := func(old, with string) func(*Log) error {
		return func(log *Log) error {
			value, err := log.get(key)
			return errors.Join(err, log.db.Set(key, []byte(strings.Replace(string(value), old, with, 1)), pebble.Sync))
		}
	}
	for name, c := range map[string]struct {
		damage         func(*Log) error
		chain, reading string
	}{
		"altered":     {replace(`"AB"`, `"AC"`), "record 3 does not match", ""},
		"undecodable": {replace("warning.issued", "warning.vanish"), "record 3 does not match", "record 3 of the log cannot be read"},
		"removed":     {func(log *Log) error { return log.db.Delete(key, pebble.Sync) }, "no record 3", "no record 3"},
		"cut short":   {replace(`"1.25"}}`, ""), "no record 4", "no record 4"},
		"lengthened":  {replace(`"1.25"}}`, `"1.25"}}more`), "record 4 is followed by bytes", "record 4 is followed by bytes"},
	} {
		t.Run(name, func(t *testing.T) {
			log := opened(t, vfs.NewMem())
			for records := range slices.Chunk(sample(t).Records, 2) {
				must(t, log.Append(Commit{Records: records}, Derived{}))
			}
			must(t, c.damage(log))
			view := log.NewReader()
			says(t, view.CheckChain(), c.chain)
			if _, err := all(view.Records(0)); c.reading != "" {
				says(t, err, c.reading)
			}
			must(t, view.Close())
		})
	}
}

func TestOpeningRefusesInWords(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "data")
	_, err := Open(folder, Options{ReadOnly: true})
	same(t, errors.Is(err, ErrNoLog), true)
	_, err = os.Stat(folder)
	same(t, os.IsNotExist(err), true)

	log, err := Open(folder, Options{})
	must(t, err)
	_, err = Open(folder, Options{ReadOnly: true})
	same(t, errors.Is(err, ErrLocked), true)

	must(t, log.db.Set([]byte(formatKey), []byte("3"), pebble.Sync))
	must(t, log.Close())
	_, err = Open(folder, Options{})
	says(t, err, "has format 3 and this release reads up to format 2")
}
