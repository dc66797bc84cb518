package processor_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
	"go.uber.org/zap"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// An outsideServer is a NATS server that an operator has set up, and the operator's connection to it.
type outsideServer struct {
	*broker.Conn
	t      *testing.T
	config processor.Config // of a processor that uses the server
}

// startOutside runs a server with the given text as its configuration file.
func startOutside(t *testing.T, configuration string) outsideServer {
	t.Helper()
	path := filepath.Join(t.TempDir(), "nats.conf")
	must(t, os.WriteFile(path, []byte("max_payload: 1MB\n"+configuration), 0o600))
	server, err := broker.Protection{ConfigFile: path}.Embed(t.TempDir(), "127.0.0.1:0", zap.NewNop())
	must(t, err)
	t.Cleanup(server.Stop)
	url, err := server.Listen()
	must(t, err)
	config := processor.Config{Folder: t.TempDir(), Remote: broker.Remote{URL: url}, Clock: ingest.EventsClock}
	return outsideServer{processortest.Connect(t, url), t, config}
}

// accountWith is the configuration of a server whose one account has the given JetStream limits.
func accountWith(limits string) string {
	return fmt.Sprintf("accounts { A { jetstream { %s }, users [{user: a, password: a}] } }\nno_auth_user: a", limits)
}

func (s outsideServer) serve() *processortest.Processor {
	s.t.Helper()
	return processortest.Start(s.t, s.config)
}

// expectRefusal requires a processor's start to fail with all the given words.
func (s outsideServer) expectRefusal(words ...string) {
	s.t.Helper()
	ctx, cancel := context.WithTimeout(s.t.Context(), processortest.Deadline)
	defer cancel()
	service, err := processor.Start(ctx, s.config)
	if err == nil {
		must(s.t, service.Stop())
		s.t.Fatal("the processor started")
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			s.t.Errorf("%q is not in: %v", word, err)
		}
	}
}

func (s outsideServer) stream(name broker.Stream) jetstream.Stream {
	s.t.Helper()
	stream, err := s.JetStream.Stream(s.t.Context(), string(name))
	must(s.t, err)
	return stream
}

// update replaces a stream's whole configuration, as an operator's tool does.
func (s outsideServer) update(name broker.Stream, change func(*jetstream.StreamConfig)) {
	s.t.Helper()
	config := s.stream(name).CachedInfo().Config
	change(&config)
	_, err := s.JetStream.UpdateStream(s.t.Context(), config)
	must(s.t, err)
}

// awaitProblem waits until a processor is not ready, for a reason that has the given words.
func awaitProblem(t *testing.T, p *processortest.Processor, words string) {
	t.Helper()
	processortest.Eventually(t, words, func() bool {
		status := p.Status()
		return !status.Ready && strings.Contains(status.Reason, words)
	})
}

func awaitReady(t *testing.T, p *processortest.Processor) {
	t.Helper()
	processortest.Eventually(t, "readiness", func() bool { return p.Status().Ready })
}
