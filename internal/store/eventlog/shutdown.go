package eventlog

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floatbook/floatbook/events"
)

// A shutdownMarker is a file that says how far the log had got when it was last closed. Pebble takes damage
// near the end of its write-ahead file for a crash, and would drop the last commits without a word.
type shutdownMarker struct {
	disk vfs.FS
	path string
}

func shutdownMarkerIn(disk vfs.FS, dir string) shutdownMarker {
	return shutdownMarker{disk, disk.PathJoin(dir, "REACHED")}
}

// write records the head. A failure leaves the previous marker, which is still true.
func (m shutdownMarker) write(log reader) {
	head, err := log.Head()
	if err != nil || head.Seq == 0 {
		return
	}
	file, err := m.disk.Create(m.path+".new", vfs.WriteCategoryUnspecified)
	if err != nil {
		return
	}
	_, err = fmt.Fprintf(file, "%d %s\n", head.Seq, head.Hash)
	if errors.Join(err, file.Sync(), file.Close()) == nil {
		_ = m.disk.Rename(m.path+".new", m.path)
	}
}

// check refuses a log that no longer holds the record that the marker names.
func (m shutdownMarker) check(log reader) error {
	text, err := readMarker(m.disk, m.path)
	if text == nil || err != nil {
		return err
	}
	var seq events.Seq
	var hash []byte
	if _, err := fmt.Sscanf(string(text), "%d %x\n", &seq, &hash); err != nil {
		return fmt.Errorf(`%s is damaged; remove it, and run "floatbook verify"`, m.path)
	}
	head, err := log.Head()
	if isCorruption(err) {
		return Explain(err)
	}
	if head.Seq < seq {
		return fmt.Errorf("record %d is missing: the log had %d records when it was last closed, so a file of it is damaged or lost; restore a backup", head.Seq+1, seq)
	}
	if head.Seq == seq && !bytes.Equal(head.Hash[:], hash) {
		return fmt.Errorf("record %d has hash %s, but had %x when the log was last closed; restore a backup", seq, head.Hash, hash)
	}
	return nil
}
