//go:build unix

package faults

import (
	"os"
	"testing"

	"github.com/floatbook/floatbook/internal/faults/process"
)

// refused starts a second processor on the trial's streams.
func (t *trial) refused(folder, words string) func() {
	return func() {
		expectRefusal(t, process.Floatbook(t, "serve", "--clock", "events", "--data", folder, "--server", t.nats.URL).Start(t), words)
	}
}

func TestASecondProcessorIsRefusedAndDoesNoHarm(test *testing.T) {
	t := withOutsideNATS(test, test.TempDir())
	t.feed(t.refused(t.folder, "in use by another floatbook process"))
	t.feed(t.refused(t.TempDir(), "belongs to another log"))

	other := withOutsideNATS(test, test.TempDir())
	other.feed(nil)
	other.serve.Kill()
	t.feed(t.refused(other.folder, "belongs to another log"))
	t.expectNothingLost()
}

// A copy has the log's id and is level with the streams, so nothing but the first processor's presence tells against it.
func TestACopyOfTheLogIsRefusedWhileTheOriginalIsServed(test *testing.T) {
	t := withOutsideNATS(test, test.TempDir())
	t.feed(nil)
	t.serve.Kill()
	copied := t.TempDir()
	must(t, os.CopyFS(copied, os.DirFS(t.folder)))
	t.serve = t.serve.Restart().Ready()
	t.refused(copied, "another processor is serving these streams")()
	t.expectNothingLost()
}
