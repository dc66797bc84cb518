//go:build unix

package faults

import (
	"os"
	"testing"

	"github.com/floatbook/floatbook/internal/testkit/faults/process"
)

const (
	rivalIsServing = "another processor is serving these streams"
	otherLog       = "belongs to another log"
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
	t.feed(t.refused(t.TempDir(), rivalIsServing+"|"+otherLog)) // both are so
	t.expectNothingLost()
}

func TestAFolderOfOtherStreamsIsRefusedAndDoesNoHarm(test *testing.T) {
	t, other := withOutsideNATS(test, test.TempDir()), withOutsideNATS(test, test.TempDir())
	for _, each := range []*trial{t, other} {
		each.feed(nil)
		each.serve.Kill()
	}
	t.refused(other.folder, otherLog)()
	t.refused(t.TempDir(), otherLog)()
	t.killServe()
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
	t.refused(copied, rivalIsServing)()
	t.expectNothingLost()
}
