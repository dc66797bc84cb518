package replica_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/processor/replica"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

var must = processortest.Must

func newLog(t *testing.T) *broker.Conn {
	remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	conn := processortest.Connect(t, remote.URL)
	_, err := conn.JoinLog(t.Context(), "log", 0)
	must(t, err)
	return conn
}

// entry has one record of bytes that do not compress.
func entry(seq events.Seq, size int) *replica.Entry {
	raw := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(seq)}).Read(raw)
	record := &events.Record{Seq: seq, Kind: events.RecordRejected, Raw: raw, Rejection: events.Reject(events.CodeEncoding, "no")}
	return &replica.Entry{After: seq - 1, Commit: eventlog.Commit{Records: []*events.Record{record}}}
}

// read returns a stream that is at its end, and the records on the way there from the given one.
func read(t *testing.T, conn *broker.Conn, last events.Seq) (stream *replica.Stream, seqs []events.Seq) {
	t.Helper()
	stream, err := replica.Open(t.Context(), conn, last)
	must(t, err)
	for {
		got, err := stream.Next(t.Context())
		must(t, err)
		if got == nil {
			return stream, seqs
		}
		for _, record := range got.Commit.Records {
			seqs = append(seqs, record.Seq)
			if !bytes.Equal(record.Raw, entry(record.Seq, len(record.Raw)).Commit.Records[0].Raw) {
				t.Errorf("record %d has changed", record.Seq)
			}
		}
	}
}

func write(t *testing.T, stream *replica.Stream, entry *replica.Entry) error {
	return stream.Append(t.Context(), entry, func(err error) { t.Log(err) })
}

func TestOnlyWholeEntriesCountAndEachCanBeFound(t *testing.T) {
	conn := newLog(t)
	const threeParts = 5 << 19
	for i, size := range []int{10, threeParts, 10, threeParts, 10} {
		stream, _ := read(t, conn, events.Seq(i))
		must(t, write(t, stream, entry(events.Seq(i+1), size)))
		// A writer that died in the middle of an entry, and a slip of the hand.
		unfinished := &nats.Msg{Subject: broker.LogSubject, Data: []byte("x"), Header: nats.Header{"Floatbook-Part": {"1 of 2 after record " + string(rune('1'+i)) + " by w"}}}
		for _, message := range []*nats.Msg{unfinished, {Subject: broker.LogSubject}}[:i%3] {
			_, err := conn.JetStream.PublishMsg(t.Context(), message)
			must(t, err)
		}
	}
	all := []events.Seq{1, 2, 3, 4, 5}
	for last := range events.Seq(7) {
		if _, got := read(t, conn, last); !slices.Equal(got, all[min(max(last, 1), 5)-1:]) {
			t.Errorf("a log that ends at %d is given %v", last, got)
		}
	}
}

func TestOfTwoWritersAtOnePlaceOnlyTheFirstGetsIn(t *testing.T) {
	conn := newLog(t)
	first, _ := read(t, conn, 0)
	second, _ := read(t, conn, 0)
	must(t, write(t, first, entry(1, 10)))
	// Its second part would fit behind the first writer's message.
	if err := write(t, second, entry(1, 3<<20)); !errors.Is(err, replica.ErrDeposed) {
		t.Errorf("the second writer got %v", err)
	}
	must(t, write(t, first, entry(2, 10)))
	if stream, got := read(t, conn, 0); !slices.Equal(got, []events.Seq{1, 2}) || stream.End() != 2 {
		t.Errorf("the stream has records %v in %d messages", got, stream.End())
	}
}

func TestALeasePassesOnOnlyWhenItIsReleasedOrLapses(t *testing.T) {
	conn := newLog(t)
	first, second := replica.NewLease(conn, broker.NewInstance("a")), replica.NewLease(conn, broker.NewInstance("b"))
	claims := func(lease *replica.Lease) bool {
		held, err := lease.Claim(t.Context())
		must(t, err)
		return held
	}
	// A busy machine can let it lapse between any two claims.
	processortest.Eventually(t, "the first to hold it alone", func() bool {
		taken, contested, renewed := claims(first), claims(second), claims(first)
		return taken && !contested && renewed && first.Held() && !second.Held()
	})
	first.Release(t.Context())
	if !claims(second) {
		t.Fatal("it was not free once released")
	}
	processortest.Eventually(t, "the lease to lapse", func() bool { return claims(first) })
	if second.Held() {
		t.Error("its former holder must know that it has lapsed, without asking")
	}
	if err := second.Keep(t.Context()); !errors.Is(err, replica.ErrDeposed) {
		t.Errorf("its former holder is told %v", err)
	}
}
