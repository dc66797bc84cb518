package eventlog

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floatbook/floatbook/events"
)

func warning(seq int, ref events.Ref) *events.Record {
	raw := fmt.Appendf(nil, `{"source":%q,"id":%q,"type":"warning.issued","subject":"A","time":"2024-01-02T00:00:00Z"}`, ref.Source, ref.ID)
	return &events.Record{Seq: events.Seq(seq), Kind: events.RecordAccepted, Recorded: noon, Raw: raw, Event: &events.Event{Ref: ref}}
}

// expectIdentity asks the log, which passes over look-ups that it knows to be needless, and a view, which does not.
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

// Ids count up with gaps, which later ones fill. Commits are of one record, or of several pages and runs.
func TestAnIdentityIsFoundWhateverTheOrderOfItsSourcesIDs(t *testing.T) {
	disk := vfs.NewCrashableMem()
	log, taken, counters := opened(t, disk), map[events.Ref]events.Seq{}, map[string]int{}
	random := rand.New(rand.NewPCG(1, 1))
	for commit := range 40 {
		if commit%10 == 9 {
			disk = disk.CrashClone(vfs.CrashCloneCfg{})
			log = opened(t, disk)
		}
		var records []*events.Record
		for range []int{1, 2 * shortestRun, 2 * shortestRun, 100, 1500}[commit%5] {
			source := "ab"[:1+random.IntN(2)]
			counters[source] += 1 + random.IntN(3)
			ref := events.Ref{Source: source, ID: strconv.Itoa(counters[source])}
			if commit%3 == 2 && random.IntN(20) == 0 {
				ref.ID = strconv.Itoa(random.IntN(counters[source]))
			}
			if taken[ref] == 0 {
				taken[ref] = events.Seq(len(taken) + 1)
				records = append(records, warning(len(taken), ref))
			}
		}
		must(t, log.Append(Commit{Records: records}, Derived{}))
		for source, counter := range counters {
			for n := range 60 {
				for _, id := range []int{random.IntN(counter), counter + 2 - n} {
					ref := events.Ref{Source: source, ID: strconv.Itoa(id)}
					expectIdentity(t, log, ref, taken[ref])
				}
			}
		}
	}
	for _, prefix := range []string{identityPrefix, runPrefix} {
		if id, err := log.lastID(prefix, "a"); id == "" || err != nil {
			t.Errorf("the test stored no identity under %q: %v", prefix, err)
		}
	}
}

func TestIdentitiesOfMoreSourcesThanAreRemembered(t *testing.T) {
	disk := vfs.NewCrashableMem()
	log := opened(t, disk)
	var records []*events.Record
	add := func(source string, id int) {
		records = append(records, warning(len(records)+1, events.Ref{Source: source, ID: strconv.Itoa(id)}))
	}
	for id := range shortestRun {
		add("late", id)
	}
	must(t, log.Append(Commit{Records: records}, Derived{}))

	log = opened(t, disk.CrashClone(vfs.CrashCloneCfg{}))
	for n := range rememberedSources {
		add(strconv.Itoa(n), 1)
	}
	for id := range shortestRun {
		add("late", shortestRun+id)
	}
	must(t, log.Append(Commit{Records: records[shortestRun:]}, Derived{}))
	for _, record := range records {
		expectIdentity(t, log, record.Event.Ref, record.Seq)
	}
	expectIdentity(t, log, events.Ref{Source: "late", ID: "99"}, 0)
}

// The log is longer than one step of filling, and grows before, during and after it.
func TestTheBloomFilterMissesNoIdentity(t *testing.T) {
	log, random := opened(t, vfs.NewMem()), rand.New(rand.NewPCG(2, 2))
	anyRef := func() events.Ref { return events.Ref{Source: "s", ID: fmt.Sprintf("%016x", random.Uint64())} }
	var records []*events.Record
	grow := func(by int) {
		for range by {
			records = append(records, warning(len(records)+1, anyRef()))
		}
		must(t, log.Append(Commit{Records: records[len(records)-by:]}, Derived{}))
	}
	grow(keysPerStep + 5000)
	for range 5 {
		for range lookUpsPerStep / 2 {
			seq, err := log.SeqOf(anyRef())
			must(t, err)
			same(t, seq, 0)
		}
		grow(500)
	}
	same(t, log.filter.filled, true)
	held := 0
	for _, record := range records {
		if seq, err := log.SeqOf(record.Event.Ref); seq != record.Seq || err != nil {
			t.Fatalf("record %d is found as %d, %v", record.Seq, seq, err)
		}
		if maybe, _ := log.filter.mayContain(log.reader, anyRef()); maybe {
			held++
		}
	}
	if held > len(records)/20 {
		t.Errorf("%d of %d new identities need a look-up", held, len(records))
	}
}
