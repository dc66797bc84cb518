package eventlog

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floatbook/floatbook/events"
)

func warning(seq int, ref events.Ref) *events.Record {
	raw := fmt.Appendf(nil, `{"source":%q,"id":%q,"type":"warning.issued","subject":"A","time":"2024-01-02T00:00:00Z"}`, ref.Source, ref.ID)
	return &events.Record{Seq: events.Seq(seq), Kind: events.RecordAccepted, Recorded: noon, Raw: raw, Event: &events.Event{Ref: ref}}
}

// expectIdentity asks the log and a view of it.
func expectIdentity(t *testing.T, log *Log, ref events.Ref, want events.Seq) {
	t.Helper()
	view := log.NewReader()
	for _, find := range []func(events.Ref) (*events.Record, error){log.Find, view.Find} {
		found, err := find(ref)
		must(t, err)
		if (found == nil) != (want == 0) || (found != nil && (found.Seq != want || found.Event.Ref != ref)) {
			t.Fatalf("%s gives %+v, want record %d", ref, found, want)
		}
	}
	must(t, view.Close())
}

func upgrade(t *testing.T, log *Log, seq int) {
	t.Helper()
	record := &events.Record{Seq: events.Seq(seq), Kind: events.RecordRevised, Recorded: noon, Revision: &events.Revision{Number: 2}}
	must(t, log.Append(Commit{Records: []*events.Record{record}}, Derived{}))
}

// The log is upgraded on the way, and has crashes before and after. Its identities go from keys to lists and spans.
func TestAnIdentityIsFoundWhereverItIsKept(t *testing.T) {
	disk, random := vfs.NewCrashableMem(), rand.New(rand.NewPCG(1, 1))
	var log *Log
	var refs []events.Ref
	taken, last := map[events.Ref]events.Seq{}, 0
	anyRef := func() events.Ref {
		return events.Ref{Source: "ab"[:1+random.IntN(2)], ID: strconv.Itoa(random.IntN(20_000))}
	}
	for commit := range 40 {
		if commit%7 == 0 {
			disk = disk.CrashClone(vfs.CrashCloneCfg{})
			log = opened(t, disk)
			log.identities.spanSize = 500
		}
		if commit == 13 {
			last++
			upgrade(t, log, last)
		}
		before := log.NewReader()
		var records []*events.Record
		for range []int{1, 30, 700}[commit%3] {
			if ref := anyRef(); taken[ref] == 0 {
				last++
				taken[ref], refs, records = events.Seq(last), append(refs, ref), append(records, warning(last, ref))
			}
		}
		must(t, log.Append(Commit{Records: records}, Derived{}))
		for _, record := range records {
			if seq, err := before.SeqOf(record.Event.Ref); seq != 0 || err != nil {
				t.Fatalf("a view finds record %d, which came after it: %v", seq, err)
			}
		}
		must(t, before.Close())
		for range 50 {
			for _, ref := range []events.Ref{anyRef(), refs[random.IntN(len(refs))]} {
				expectIdentity(t, log, ref, taken[ref])
			}
		}
		keyed, err := hasKeyed(log.db)
		must(t, err)
		same(t, keyed, commit < 13)
	}
	for _, ref := range refs {
		seq, err := log.SeqOf(ref)
		must(t, err)
		same(t, seq, taken[ref])
	}
	if spans := log.identities.closed.count; spans <= filtersInRow {
		t.Errorf("the test made only %d spans", spans)
	}
}

// The first release stored ids that count up as a run: what each shares with the one before, the rest, and the step of its record.
func TestARunOfTheFirstFormatIsFoundAndMigrated(t *testing.T) {
	disk := vfs.NewCrashableMem()
	log, ref := opened(t, disk), func(id string) events.Ref { return events.Ref{Source: "s", ID: id} }
	ids := []string{"98", "99", "101"}
	for i, id := range ids {
		must(t, log.Append(Commit{Records: []*events.Record{warning(i+1, ref(id))}}, Derived{}))
	}
	must(t, log.db.DeleteRange(keyedFrom, keyedBefore, pebble.Sync))
	must(t, log.db.Set([]byte("js\x00\x00\x03101"), []byte("\x00\x0298\x01"+"\x01\x019\x01"+"\x00\x03101\x01"), pebble.Sync))
	log = opened(t, disk.CrashClone(vfs.CrashCloneCfg{}))
	expectAll := func() {
		for i, id := range ids {
			expectIdentity(t, log, ref(id), events.Seq(i+1))
		}
		expectIdentity(t, log, ref("100"), 0)
	}
	expectAll()
	upgrade(t, log, 4)
	must(t, log.Append(Commit{}, Derived{}))
	same(t, log.identities.keyed, false)
	expectAll()
}

func TestAFullSpansFilterStopsNearlyEveryNewIdentity(t *testing.T) {
	const tries = 100_000
	f := new(filter)
	for i := range defaultSpanSize {
		f.add(digestOf(events.Ref{Source: "s", ID: strconv.Itoa(i)}))
	}
	passed := 0
	for i := range tries {
		if f.mayHold(digestOf(events.Ref{Source: "other", ID: strconv.Itoa(i)})) {
			passed++
		}
	}
	if passed > tries/500 {
		t.Errorf("%d of %d new identities need a look-up", passed, tries)
	}
}
