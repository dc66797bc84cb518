package eventlog

import (
	"bytes"
	"testing"
	"time"

	"github.com/floatbook/floatbook/events"
)

func seedRecords() []*events.Record {
	at := time.Date(2024, 1, 2, 12, 0, 0, 5, time.UTC)
	retraction := []byte(`{"source":"s","id":"2","time":"2024-01-02T09:00:00Z","type":"event.retracted","data":{"source":"s","id":"1"}}`)
	return []*events.Record{
		{Seq: 1, Kind: events.RecordConfigured, Settings: &events.Settings{Parameters: events.Parameters{"a.b": {{Value: "1"}}}}},
		{Seq: 2, Kind: events.RecordAccepted, Recorded: at, Raw: retraction, Retracts: &events.Target{Seq: 1, Type: "fol.changed", Subject: "A"}},
		{Seq: 3, Kind: events.RecordRejected, Recorded: at, Raw: []byte("{\xff"), Rejection: events.Reject(events.CodeJSON, "broken")},
		{Seq: 4, Kind: events.RecordResumed, Recorded: at, Returned: at},
		{Seq: 5, Kind: events.RecordTick, Recorded: at},
	}
}

// FuzzRecord holds that stored bytes are refused, or give a record that is stored and read back the same.
func FuzzRecord(f *testing.F) {
	for _, record := range seedRecords() {
		stored, err := appendRecord(nil, record)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(stored)
	}
	f.Fuzz(func(t *testing.T, stored []byte) {
		_, _ = decodeHead(stored)                      // these need only not panic
		for range keyedIn([]byte(runPrefix), stored) { // it must only end
		}
		record, err := decodeRecord(1, stored)
		if err != nil {
			return
		}
		once, err := appendRecord(nil, record)
		must(t, err)
		record, err = decodeRecord(1, once)
		must(t, err)
		if twice, err := appendRecord(nil, record); err != nil || !bytes.Equal(once, twice) {
			t.Fatalf("%q became %q, %v", once, twice, err)
		}
	})
}

// FuzzCommit holds the same of a commit, whose counts must not be trusted further than its bytes go.
func FuzzCommit(f *testing.F) {
	seed, err := Commit{Records: seedRecords(), Position: Position{Stream: "S", Sequence: 7}}.MarshalBinary()
	if err != nil {
		f.Fatal(err)
	}
	f.Add(seed)
	f.Add([]byte("\x01\x00\x00\x00\x00\xff\xff\xff\xff\xff\xff\xff\xff\x7f"))
	f.Fuzz(func(t *testing.T, data []byte) {
		var commit Commit
		if commit.UnmarshalBinary(data) != nil {
			return
		}
		once, err := commit.MarshalBinary()
		must(t, err)
		must(t, commit.UnmarshalBinary(once))
		if twice, err := commit.MarshalBinary(); err != nil || !bytes.Equal(once, twice) {
			t.Fatalf("%q became %q, %v", once, twice, err)
		}
	})
}

// FuzzPage holds that a page gives exactly the records from the one asked for to its last, or an error.
func FuzzPage(f *testing.F) {
	var seed page
	for seq := range events.Seq(3) {
		seed.add(entry{seq: 1 + seq, stored: []byte("stored")})
	}
	f.Add(uint64(3), uint64(1), seed.appendTo(nil))
	f.Fuzz(func(t *testing.T, last, after uint64, value []byte) {
		p, _ := decodePage(last, value)
		if entries, err := all(p.after(events.Seq(after))); err == nil && after < last && uint64(len(entries)) != last-after {
			t.Fatalf("the page up to record %d gives %d after record %d", last, len(entries), after)
		}
	})
}
