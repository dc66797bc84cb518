//go:build unix

package faults

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

func TestMain(m *testing.M) { process.Main(m) }

var must = processortest.Must

// The load comes in parts, each of several messages, so that a fault can fall in the middle of one.
const (
	parts      = 4
	securities = 25
	daysInPart = 80
)

var outgoing = []broker.Stream{broker.TopicStream(events.Weights), broker.TopicStream(events.IndexShares), broker.RejectedStream}

func event(kind events.Type, security string, at time.Time, data string) string {
	stamp := at.Format(time.RFC3339)
	return fmt.Sprintf(`{"id":"%s %s %s","source":"test","type":%[1]q,"subject":%[2]q,"time":%[3]q,"data":{%s}}`, kind, security, stamp, data)
}

// registered is a London member of 1,000 shares, 80% free.
func registered(security string, at time.Time) string {
	return event("security.registered", security, at, `"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":1000,"free_float":"0.8"`)
}

// part is a run of days' prices, with changes of float and of shares, duplicates and bad lines.
func part(number int) (lines []string) {
	for day := number * daysInPart; day < (number+1)*daysInPart; day++ {
		at := time.Date(2023, time.January, 3+day, 9, 0, 0, 0, time.UTC)
		for s := range securities {
			switch security := fmt.Sprint("S", s); {
			case day == 0:
				lines = append(lines, registered(security, at))
			case day%securities == s:
				lines = append(lines, event("float.reported", security, at, fmt.Sprintf(`"free_float":"%d%%"`, 30+day%61)))
			case day%daysInPart == 3*s:
				lines = append(lines, event("shares.split", security, at, `"new":2,"old":1`))
			default:
				lines = append(lines, event("price.closed", security, at, `"price":"1","currency":"GBP"`))
			}
		}
		if day%10 == 0 {
			lines = append(lines, lines[len(lines)-1], fmt.Sprintf(`{"id":"bad %d"}`, day))
		}
	}
	return lines
}

// A trial is a real processor that is fed the load.
type trial struct {
	*testing.T
	folder   string
	nats     *process.NATS // nil if it is embedded
	serve    *process.Process
	client   *broker.Conn
	fed      int
	outcomes []feed.Outcome
}

func withEmbeddedNATS(t *testing.T, folder string) *trial {
	address := process.Address(t)
	serve := process.Serve(t, "--clock", "events", "--data", folder, "--listen", address)
	return &trial{T: t, folder: folder, serve: serve, client: processortest.Connect(t, "nats://"+address)}
}

func withOutsideNATS(t *testing.T, folder string) *trial {
	nats := process.StartNATS(t)
	serve := process.Serve(t, "--clock", "events", "--data", folder, "--server", nats.URL)
	return &trial{T: t, folder: folder, nats: nats, serve: serve, client: processortest.Connect(t, nats.URL)}
}

// feed publishes the next part. Any fault strikes on the first receipt, while later messages are on their way.
func (t *trial) feed(fault func()) {
	t.Helper()
	must(t, t.publish(fault))
}

// feedMeanwhile publishes the next part while something else goes on.
func (t *trial) feedMeanwhile(meanwhile func()) {
	t.Helper()
	published := make(chan error, 1)
	go func() { published <- t.publish(nil) }()
	meanwhile()
	must(t, <-published)
}

func (t *trial) publish(fault func()) error {
	ctx, cancel := context.WithTimeout(t.Context(), processortest.Deadline)
	defer cancel()
	publisher := feed.Publisher{Conn: t.client, Patience: processortest.Deadline, Report: func(_ feed.Place, outcome feed.Outcome) {
		t.outcomes = append(t.outcomes, outcome)
		if fault != nil {
			fault()
			fault = nil
		}
	}}
	t.fed++
	return publisher.Publish(ctx, feed.Read("load", strings.NewReader(strings.Join(part(t.fed-1), "\n"))))
}

// A result is all that a trial leaves.
type result struct {
	outcomes []feed.Outcome
	streams  map[broker.Stream][]string
	history  []string // as a user is told it, by way of the snapshots and indexes
	head     eventlog.Head
}

// finish feeds the rest of the load, and stops the processor.
func (t *trial) finish() *result {
	t.Helper()
	for t.fed < parts {
		t.feed(nil)
	}
	r := &result{outcomes: t.outcomes, streams: map[broker.Stream][]string{}}
	for _, stream := range outgoing {
		r.streams[stream] = t.messages(stream)
	}
	if exit := t.serve.Stop(); exit != 0 {
		t.Fatalf("serve: exit %d", exit)
	}
	t.command("verify", "--data", t.folder)
	r.history = strings.Split(t.command("history", "--data", t.folder, "--format", "csv"), "\n")
	log, err := eventlog.Open(t.folder, eventlog.Options{ReadOnly: true})
	must(t, err)
	r.head, err = log.Head()
	must(t, errors.Join(err, log.Close()))
	return r
}

func (t *trial) command(args ...string) (output string) {
	t.Helper()
	command := process.Floatbook(t, args...).Start(t)
	if exit := command.Wait(); exit != 0 {
		t.Fatalf("%s: exit %d\n%s", command, exit, command.Output())
	}
	return command.Output()
}

func (t *trial) messages(name broker.Stream) (messages []string) {
	stream, err := t.client.JetStream.Stream(t.Context(), string(name))
	must(t, err)
	for at := range stream.CachedInfo().State.LastSeq {
		message, err := stream.GetMsg(t.Context(), at+1)
		must(t, err)
		messages = append(messages, message.Subject+" "+string(message.Data))
	}
	return messages
}

var calm struct {
	sync.Mutex
	*result
}

// withoutFaults runs the load once for all tests.
func withoutFaults(t *testing.T) *result {
	calm.Lock()
	defer calm.Unlock()
	if calm.result == nil {
		calm.result = withEmbeddedNATS(t, t.TempDir()).finish()
	}
	return calm.result
}

// expectNothingLost finishes the trial, and compares it with one that had no faults.
func (t *trial) expectNothingLost() {
	t.Helper()
	got, want := t.finish(), withoutFaults(t.T)
	expectSame(t, "outcomes", got.outcomes, want.outcomes)
	expectSame(t, "history", got.history, want.history)
	for _, stream := range outgoing {
		expectSame(t, string(stream), got.streams[stream], want.streams[stream])
	}
	// Each day has an event for each security, and every tenth a rejection. The settings come first.
	const records = 1 + parts*daysInPart*securities + parts*daysInPart/10
	if got.head.Seq != records || got.head.Hash != want.head.Hash {
		t.Errorf("the log ends at record %d with hash %s, want %d with %s", got.head.Seq, got.head.Hash, records, want.head.Hash)
	}
}

func expectSame[T comparable](t testing.TB, what string, got, want []T) {
	t.Helper()
	if slices.Equal(got, want) && len(want) > 0 {
		return
	}
	same := 0
	for same < min(len(got), len(want)) && got[same] == want[same] {
		same++
	}
	t.Errorf("%s: got %d, want %d; after the first %d\ngot  %v\nwant %v",
		what, len(got), len(want), same, got[same:min(same+3, len(got))], want[same:min(same+3, len(want))])
}

// expectRefusal waits for a process to end with an error in words, which match a regular expression.
func expectRefusal(t testing.TB, p *process.Process, words string) {
	t.Helper()
	if exit := p.Wait(); exit != 1 || !regexp.MustCompile(words).MatchString(p.Log()) || strings.Contains(p.Log(), "goroutine ") {
		t.Fatalf("exit %d, want 1 and the words %q", exit, words)
	}
}
