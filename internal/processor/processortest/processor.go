// Package processortest starts real processors, on NATS and Pebble, for tests.
package processortest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

// Deadline bounds every wait. It is long because a loaded machine is slow, not wrong.
const Deadline = 2 * time.Minute

// A Processor is a running processor and a client's connection to it.
type Processor struct {
	*processor.Service
	// Config has its folder and port filled in, so that Start(t, p.Config) after Stop is a restart.
	Config processor.Config
	Client *broker.Conn

	t testing.TB
}

// Start runs a processor until the test ends. By default it has a new folder and a free port.
func Start(t testing.TB, config processor.Config) *Processor {
	t.Helper()
	if config.Folder == "" {
		config.Folder = t.TempDir()
	}
	config.Listen = cmp.Or(config.Listen, "127.0.0.1:0")
	ctx, cancel := context.WithTimeout(t.Context(), Deadline)
	defer cancel()
	service, err := processor.Start(ctx, config)
	Must(t, err)
	t.Cleanup(func() {
		if err := service.Stop(); err != nil {
			t.Error(err)
		}
	})
	config.Listen = strings.TrimPrefix(service.URL(), "nats://")
	return &Processor{service, config, Connect(t, cmp.Or(config.Remote.URL, service.URL())), t}
}

// Restart stops the processor, and starts another on its folder and port.
func (p *Processor) Restart() *Processor {
	p.t.Helper()
	Must(p.t, p.Stop())
	return Start(p.t, p.Config)
}

// StartNATS runs a server with no processor until stop is called or the test ends.
func StartNATS(t testing.TB, store, listen string) (remote broker.Remote, stop func()) {
	t.Helper()
	server, err := broker.Embed(store, listen, zap.NewNop())
	Must(t, err)
	t.Cleanup(server.Stop)
	remote.URL, err = server.Listen()
	Must(t, err)
	return remote, server.Stop
}

// Connect returns a client's connection, open until the test ends.
func Connect(t testing.TB, url string) *broker.Conn {
	t.Helper()
	conn, err := broker.Connect(t.Context(), broker.Remote{URL: url})
	Must(t, err)
	t.Cleanup(conn.Close)
	return conn
}

// Publish sends events, one a line, and returns their outcomes.
func (p *Processor) Publish(lines ...string) []feed.Outcome {
	p.t.Helper()
	return p.publish(feed.Read("test", strings.NewReader(strings.Join(lines, "\n"))))
}

// PublishFile sends a file's events in order of time, and fails the test if any is rejected.
func (p *Processor) PublishFile(path string) {
	p.t.Helper()
	text, err := os.ReadFile(path)
	Must(p.t, err)
	for _, outcome := range p.publish(feed.SortByTime(feed.Read(path, bytes.NewReader(text)))) {
		if outcome.Status == feed.Rejected {
			p.t.Errorf("%s: %s: %s", path, outcome.Code, outcome.Message)
		}
	}
}

func (p *Processor) publish(items feed.Items) (outcomes []feed.Outcome) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.t.Context(), Deadline)
	defer cancel()
	report := func(_ feed.Place, outcome feed.Outcome) { outcomes = append(outcomes, outcome) }
	Must(p.t, feed.Publisher{Conn: p.Client, Patience: Deadline, Report: report}.Publish(ctx, items))
	return outcomes
}

// Notices returns the notices that a topic's stream holds now.
func (p *Processor) Notices(topic events.Topic) []events.Notice {
	p.t.Helper()
	return held[events.Notice](p, broker.TopicStream(topic))
}

// Rejections returns the messages that the stream of rejections holds now.
func (p *Processor) Rejections() []broker.Rejected {
	p.t.Helper()
	return held[broker.Rejected](p, broker.RejectedStream)
}

func held[T any](p *Processor, name broker.Stream) []T {
	p.t.Helper()
	stream, err := p.Client.JetStream.Stream(p.t.Context(), string(name))
	Must(p.t, err)
	state := stream.CachedInfo().State
	var all []T
	for at := max(state.FirstSeq, 1); at <= state.LastSeq; at++ {
		var message *jetstream.RawStreamMsg
		message, err = stream.GetMsg(p.t.Context(), at)
		Must(p.t, err)
		if message.Header.Get(broker.SequenceHeader) != "" {
			all = append(all, *new(T))
			Must(p.t, json.Unmarshal(message.Data, &all[len(all)-1]))
		}
	}
	return all
}

// Records returns the log as it stands.
func (p *Processor) Records() (records []*events.Record) {
	p.t.Helper()
	view := p.View()
	defer func() { Must(p.t, view.Close()) }()
	for record, err := range view.Records(0) {
		Must(p.t, err)
		records = append(records, record)
	}
	return records
}

// Eventually waits until a condition holds.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for giveUp := time.Now().Add(Deadline); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(giveUp) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
