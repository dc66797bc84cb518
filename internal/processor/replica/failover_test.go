//go:build unix

package replica_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/processor/replica"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

func TestFailoverOfTheActiveProcessor(t *testing.T) {
	t.Parallel()
	d := deploy(t, 2)
	l := startLoad(d)
	l.awaitProgress("the start")
	for range 2 {
		killed := d.active()
		d.processors[killed].Kill()
		l.awaitProgress("a kill of the active processor")
		d.processors[killed] = d.processors[killed].Restart().Ready()

		paused := d.processors[d.active()]
		paused.Pause()
		l.awaitProgress("a pause of the active processor")
		paused.Resume()
		l.awaitProgress("its return")
	}
	d.add(d.nodes.URL()).Ready()
	d.expectNoHarm(l)
}

// The cut catches a commit, and then a notice, on its way. Each reaches NATS long after another processor has taken its place.
func TestFailoverOfTheActiveProcessorCutOff(t *testing.T) {
	t.Parallel()
	d, between := deployOn(t, process.StartCluster(t, 3, "--no_advertise"), 0), &network{t: t}
	d.add(between.route(d.nodes)).Ready()
	d.add(between.route(d.nodes)).Ready()
	l := startLoad(d)
	for _, subject := range []string{broker.LogSubject, "floatbook.weights."} {
		mend := between.cutOff(subject)
		l.awaitProgress("a cut that holds a message on " + subject)
		mend()
		d.active() // the one that returns has stood down
		l.awaitProgress("its return")
	}
	d.expectNoHarm(l)
}

func TestFailoverOfEachNode(t *testing.T) {
	t.Parallel()
	for _, fault := range []struct {
		name   string
		strike func(*process.Process)
		mend   func(*process.NATS)
	}{
		{"killed", (*process.Process).Kill, func(node *process.NATS) { node.Process = node.Restart().Ready() }},
		{"paused", (*process.Process).Pause, (*process.NATS).Resume},
	} {
		t.Run(fault.name, func(t *testing.T) {
			t.Parallel()
			d := deploy(t, 2)
			l := startLoad(d)
			for i, node := range d.nodes {
				d.awaitWhole()
				fault.strike(node.Process)
				l.awaitProgress(fmt.Sprint("the loss of node ", i))
				fault.mend(node)
			}
			d.expectNoHarm(l)
		})
	}
}

func TestFailoverOfAMachineWithTheActiveProcessorAndTheLeadingNode(t *testing.T) {
	t.Parallel()
	nodes := process.StartCluster(t, 3)
	conn := processortest.Connect(t, nodes.URL())
	processortest.Eventually(t, "a stream with one replica, as from before there was a cluster", func() bool {
		_, err := conn.JetStream.CreateStream(t.Context(), jetstream.StreamConfig{Name: string(broker.EventsStream), Subjects: []string{broker.EventsPrefix + ">"}})
		return err == nil
	})
	d := deployOn(t, nodes, 2)
	l := startLoad(d)
	l.awaitProgress("the start")
	node, active := d.nodes[d.awaitWhole()], d.active()
	node.Kill()
	d.processors[active].Kill()
	l.awaitProgress("the loss of a machine")
	node.Process = node.Restart().Ready()
	d.processors[active] = d.processors[active].Restart().Ready()
	d.expectNoHarm(l)
}

// expectNoHarm ends the load, and compares all that came of it with a run of the same events on one processor, without faults.
func (d *deployment) expectNoHarm(l *load) {
	t := d.t
	l.awaitProgress("the last fault")
	l.finish()
	lines := make([]string, l.sent.Load())
	for n := range lines {
		lines[n] = nth(n)
	}
	alone := processortest.Start(t, processor.Config{Clock: ingest.EventsClock})
	expectSame(t, "the feed's outcomes", l.outcomes, alone.Publish(lines...))
	must(t, alone.Stop())
	want := readFolder(t, alone.Config.Folder)

	processortest.Eventually(t, "the last notice", func() bool { return len(l.heard()) >= len(want.notices) })
	d.awaitWhole()
	d.expectNoStaleCommit()
	// Each in turn takes over from one that has stopped, and so has followed the stream to its end.
	for range d.processors {
		if code := d.processors[d.active()].Stop(); code != 0 {
			t.Errorf("a processor's exit code is %d", code)
		}
	}
	expectSame(t, "the subscriber's notices", l.heard(), want.notices)
	for _, folder := range d.folders {
		got := readFolder(t, folder)
		expectSame(t, "a processor's hashes", got.hashes, want.hashes)
		expectSame(t, "a processor's notices", got.notices, want.notices)
		expectSame(t, "a processor's weights", []string{got.weights}, []string{want.weights})
	}
	for channel, end := range want.ends {
		// Counted by the stream itself, since a subscriber could pass over a repeat.
		processortest.Eventually(t, fmt.Sprintf("exactly %d messages on floatbook.%s", end, channel), func() bool { return d.messages(channel) == end })
	}
	t.Logf("%d events, %d records, %d notices of weights", len(lines), len(want.hashes), len(want.notices))
}

// expectNoStaleCommit reads the stream itself, since a standby passes over a commit that it has had from another processor.
func (d *deployment) expectNoStaleCommit() {
	var stream *replica.Stream
	var through events.Seq
	conn, err := d.client.WithShortTimeouts()
	must(d.t, err)
	processortest.Eventually(d.t, "the log's stream", func() bool {
		stream, err = replica.Open(d.t.Context(), conn, 0)
		return err == nil
	})
	processortest.Eventually(d.t, "the end of the log's stream", func() bool {
		for {
			entry, err := stream.Next(d.t.Context())
			if entry == nil {
				return err == nil
			}
			if entry.After != through {
				d.t.Errorf("message %d is a commit after record %d, and the one before went through %d", stream.At(), entry.After, through)
			}
			through = entry.Through()
		}
	})
}

type contents struct {
	hashes  []eventlog.Hash
	notices []string
	ends    processor.Ends
	weights string
}

func readFolder(t testing.TB, folder string) contents {
	replay := process.Floatbook(t, "replay", "--data", folder, "--as-of", "2025-01-01", "--format", "csv").Start(t)
	if replay.Wait() != 0 {
		t.Fatal("replay failed")
	}
	c := contents{weights: replay.Output(), ends: processor.Ends{}}
	log, err := eventlog.Open(folder, eventlog.Options{ReadOnly: true})
	must(t, err)
	view := log.NewReader()
	defer func() { must(t, view.Close()); must(t, log.Close()) }()
	for link, err := range view.Chain() {
		must(t, err)
		c.hashes = append(c.hashes, link.Hash)
	}
	for entry, err := range view.Outbox("weights", 0) {
		must(t, err)
		c.notices = append(c.notices, string(entry.Notice))
	}
	for _, channel := range eventlog.Channels() {
		c.ends[channel], err = view.OutboxEnd(channel)
		must(t, err)
	}
	return c
}

func expectSame[T comparable](t testing.TB, what string, got, want []T) {
	t.Helper()
	if len(want) > 0 && slices.Equal(got, want) {
		return
	}
	same := 0
	for same < min(len(got), len(want)) && got[same] == want[same] {
		same++
	}
	t.Errorf("%s are %d, and without faults %d; after the first %d:\ngot  %v\nwant %v",
		what, len(got), len(want), same, got[same:min(same+1, len(got))], want[same:min(same+1, len(want))])
}
