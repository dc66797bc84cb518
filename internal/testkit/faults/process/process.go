//go:build unix

// Package process runs floatbook and nats-server as real processes on loopback,
// for tests that kill, pause and restart them. Each ends with the test that started it.
package process

import (
	"bytes"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/floatbook/floatbook/internal/processor/processortest"
)

// A Command is a program to run.
type Command struct {
	Path string
	Args []string
	Env  []string // beside the test's own
	Dir  string
	// Ready matches what the program writes once it is serving.
	Ready string
}

// A Process is one run of a command.
type Process struct {
	Command Command

	t              testing.TB
	cmd            *exec.Cmd
	stdout, stderr transcript
	exited         chan struct{}
}

type transcript struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (t *transcript) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(p)
}

func (t *transcript) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}

// Start runs the command and does not wait for it. If the test fails, it shows the end of the process's log.
func (c Command) Start(t testing.TB) *Process {
	t.Helper()
	p := &Process{Command: c, t: t, cmd: exec.Command(c.Path, c.Args...), exited: make(chan struct{})}
	p.cmd.Env, p.cmd.Dir, p.cmd.SysProcAttr = append(inherited(), c.Env...), c.Dir, attributes()
	p.cmd.Stdout, p.cmd.Stderr = &p.stdout, &p.stderr
	processortest.Must(t, p.cmd.Start())
	go func() {
		defer close(p.exited)
		_ = p.cmd.Wait() // Wait gives the exit code
	}()
	t.Cleanup(func() {
		p.Kill()
		if log := p.Log(); t.Failed() {
			const shown = 4 << 10
			t.Logf("%s:\n%s", p, log[max(0, len(log)-shown):])
		}
	})
	return p
}

// inherited leaves out the settings that could point a test at somebody's real server or folder.
func inherited() (env []string) {
	for _, setting := range os.Environ() {
		if !strings.HasPrefix(setting, "NATS_") && !strings.HasPrefix(setting, "FLOATBOOK_") {
			env = append(env, setting)
		}
	}
	return env
}

func (p *Process) String() string { return strings.Join(p.cmd.Args, " ") }

// PID returns the process's id.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Output returns what it has written to standard output.
func (p *Process) Output() string { return p.stdout.String() }

// Log returns what it has written to standard error.
func (p *Process) Log() string { return p.stderr.String() }

// Exited reports whether it has ended.
func (p *Process) Exited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// Await waits until the log matches a regular expression, and returns the match and its groups.
func (p *Process) Await(pattern string) (match []string) {
	p.t.Helper()
	wanted := regexp.MustCompile(pattern)
	processortest.Eventually(p.t, pattern+" from "+p.String(), func() bool {
		exited := p.Exited()
		match = wanted.FindStringSubmatch(p.Log())
		return match != nil || exited
	})
	if match == nil {
		p.t.Fatalf("%s ended without writing %s", p, pattern)
	}
	return match
}

// Ready waits until it is serving.
func (p *Process) Ready() *Process {
	p.t.Helper()
	p.Await(p.Command.Ready)
	return p
}

// Wait returns its exit code, or -1 if a signal ended it.
func (p *Process) Wait() int {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(processortest.Deadline):
		p.t.Fatalf("gave up waiting for the end of %s", p)
	}
	return p.cmd.ProcessState.ExitCode()
}

// Signal sends a signal, unless the process has ended.
func (p *Process) Signal(signal syscall.Signal) { _ = p.cmd.Process.Signal(signal) }

// Kill is kill -9. It returns once the process is gone.
func (p *Process) Kill() {
	p.Signal(syscall.SIGKILL)
	<-p.exited
}

// Stop asks for a clean end, and returns the exit code.
func (p *Process) Stop() int {
	p.t.Helper()
	p.Signal(syscall.SIGTERM)
	return p.Wait()
}

// Pause freezes it with its connections open, as a hung machine would.
func (p *Process) Pause() { p.Signal(syscall.SIGSTOP) }

// Resume undoes Pause.
func (p *Process) Resume() { p.Signal(syscall.SIGCONT) }

// Restart kills it if it is running, and starts the same command. It does not wait for Ready.
func (p *Process) Restart() *Process {
	p.t.Helper()
	p.Kill()
	return p.Command.Start(p.t)
}
