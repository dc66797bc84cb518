//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

func expectEndOnInterrupt(t *testing.T, p *process.Process, exit int, text string) {
	t.Helper()
	p.Signal(syscall.SIGINT)
	if got := p.Wait(); got != exit || !strings.Contains(p.Log(), text) {
		t.Errorf("%s: exit %d, want %d and %q", p, got, exit, text)
	}
}

func TestAnInterruptEndsEachWaitForNATS(t *testing.T) {
	file := filepath.Join(t.TempDir(), "events.jsonl")
	processortest.Must(t, os.WriteFile(file, []byte(registered("A", "02")), 0o600))
	for name, fault := range map[string]func(*process.Process){"killed": (*process.Process).Kill, "paused": (*process.Process).Pause} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := process.StartNATS(t)
			conn := processortest.Connect(t, server.URL)
			// Each is left waiting: the test hears its request, and does not answer.
			waiting := func(subject string, begin func() *process.Process) *process.Process {
				requests, err := conn.SubscribeSync(subject)
				processortest.Must(t, err)
				processortest.Must(t, conn.Flush())
				p := begin()
				_, err = requests.NextMsg(processortest.Deadline)
				processortest.Must(t, err)
				return p
			}
			start := func(args ...string) *process.Process {
				return process.Floatbook(t, append(args, "--server", server.URL)...).Start(t)
			}
			processortest.Must(t, conn.EnsureStreams(t.Context(), "log", broker.Position{}))
			watch := start("watch")
			watch.Await("Watching")
			waiting("$JS.API.CONSUMER.CREATE.>", func() *process.Process {
				processortest.Must(t, conn.JetStream.DeleteStream(t.Context(), string(broker.TopicStream(events.Weights))))
				return watch // which now tries to replace its consumer, as after any long outage
			})
			publish := waiting(broker.ProgressSubject, func() *process.Process { return start("publish", "--wait", "1h", file) })
			backup := waiting("floatbook.custody.>", func() *process.Process { return start("backup", "--to", t.TempDir()) })
			replay := waiting("floatbook.query.>", func() *process.Process { return start("replay", "--as-of", "2024-01-02") })

			fault(server.Process)
			expectEndOnInterrupt(t, replay, exitFailed, "floatbook: ") // these two may have given up by themselves
			expectEndOnInterrupt(t, backup, exitFailed, "floatbook: ")
			expectEndOnInterrupt(t, publish, exitFailed, "floatbook: interrupted")
			expectEndOnInterrupt(t, watch, exitDone, "")
		})
	}
}

func TestAnInterruptEndsAProcessorWhoseServerIsSilent(t *testing.T) {
	server := process.StartNATS(t)
	serving := process.Serve(t, "--data", t.TempDir(), "--server", server.URL)
	server.Pause()
	expectEndOnInterrupt(t, serving, exitDone, "\tstopped")
}

func TestAnInterruptEndsEachWaitForInput(t *testing.T) {
	for _, args := range [][]string{
		{"history", "--events"},
		{"import", "--as", "prices"},
		{"verify"},
		{"restore", "--data", t.TempDir()},
		{"parameters", "--parameters"},
	} {
		t.Run(args[0], func(t *testing.T) {
			t.Parallel()
			path := filepath.Join(t.TempDir(), "pipe")
			processortest.Must(t, syscall.Mkfifo(path, 0o600))
			p := process.Floatbook(t, append(args, path)...).Start(t)
			var pipe *os.File
			processortest.Eventually(t, "a reader of the pipe", func() bool {
				pipe, _ = os.OpenFile(path, os.O_WRONLY|syscall.O_NONBLOCK, 0)
				return pipe != nil
			})
			defer pipe.Close() //nolint:errcheck // nothing was written
			expectEndOnInterrupt(t, p, exitFailed, "floatbook: interrupted")
		})
	}
}
