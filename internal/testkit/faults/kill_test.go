//go:build unix

package faults

import (
	"testing"
	"time"
)

func (t *trial) killServe() { t.serve = t.serve.Restart() }

// killServeAsItRecovers spreads its kills over the time that a start takes. No moment is a wrong one.
func (t *trial) killServeAsItRecovers() {
	for delay := 10 * time.Millisecond; delay < 200*time.Millisecond; delay = delay * 3 / 2 {
		t.killServe()
		time.Sleep(delay)
	}
}

func (t *trial) killNATS() { t.nats.Process = t.nats.Restart().Ready() }

func TestKillUnderLoad(test *testing.T) {
	t := withEmbeddedNATS(test, test.TempDir())
	t.feed(t.killServe)
	t.feed(t.killServeAsItRecovers)
	t.feed(t.killServe)
	t.expectNothingLost()
}

func TestNATSIsKilledUnderLoad(test *testing.T) {
	t := withOutsideNATS(test, test.TempDir())
	t.feed(t.killNATS)
	t.feed(t.killServe)
	t.feed(func() {
		t.serve.Kill()
		t.killNATS()
		t.killServe()
	})
	t.expectNothingLost()
}
