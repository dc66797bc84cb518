package eventlog

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/floatbook/floatbook/events"
)

// killed returns a folder as a kill leaves it, after so many commits of one record.
func killed(t *testing.T, commits events.Seq) string {
	running, left := t.TempDir(), t.TempDir()
	log, err := Open(running, Options{})
	must(t, err)
	for seq := range commits {
		must(t, log.Append(Commit{Records: []*events.Record{{Seq: seq + 1, Kind: events.RecordTick, Recorded: noon}}}, Derived{}))
	}
	must(t, os.CopyFS(left, os.DirFS(running)))
	must(t, log.Close())
	return left
}

func flipBit(t *testing.T, path string, at int) {
	content, err := os.ReadFile(path)
	must(t, err)
	content[at] ^= 1
	must(t, os.WriteFile(path, content, 0o600))
}

func TestDamageAfterAKillDoesNotPassForATornEnd(t *testing.T) {
	folder := killed(t, 50)
	files, err := filepath.Glob(filepath.Join(folder, "log", "*.log"))
	must(t, err)
	flipBit(t, files[len(files)-1], 1000) // a commit takes over a hundred bytes, so this is in one of the first ten
	for _, readOnly := range []bool{true, false, false} {
		_, err := Open(folder, Options{ReadOnly: readOnly})
		says(t, err, "the log had committed 50 records")
	}

	must(t, os.Remove(filepath.Join(folder, "log", "COMMITTED")))
	log, err := Open(folder, Options{})
	must(t, err)
	must(t, log.Close())
}

func TestATornCommitMarkerDoesNotCondemnASoundLog(t *testing.T) {
	folder := killed(t, 3)
	flipBit(t, filepath.Join(folder, "log", "COMMITTED"), 18) // 3 becomes 13
	log, err := Open(folder, Options{})
	must(t, err)
	head, err := log.Head()
	must(t, err)
	same(t, head.Seq, 3)
	must(t, log.Close())
}
