package eventlog

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floatbook/floatbook/events"
)

// A mark is a file that says how far the log had got when it was last closed. Pebble takes damage
// near the end of its write-ahead file for a crash, and would drop the last commits without a word.
type mark struct {
	disk vfs.FS
	path string
}

func markIn(disk vfs.FS, dir string) mark { return mark{disk, disk.PathJoin(dir, "REACHED")} }

// leave notes the head. A failure leaves the mark before it, which is still true.
func (m mark) leave(log reader) {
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

// check refuses a log that no longer holds the record that was noted.
func (m mark) check(log reader) error {
	file, err := m.disk.Open(m.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	text, err := io.ReadAll(io.LimitReader(file, 1<<10))
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	var seq events.Seq
	var hash []byte
	if _, err := fmt.Sscanf(string(text), "%d %x\n", &seq, &hash); err != nil {
		return fmt.Errorf(`%s is damaged; remove it, and run "floatbook verify"`, m.path)
	}
	head, err := log.Head()
	if isCorruption(err) {
		return InWords(err)
	}
	if head.Seq < seq {
		return fmt.Errorf("record %d is missing: the log had %d records when it was last closed, so a file of it is damaged or lost; restore a backup", head.Seq+1, seq)
	}
	if head.Seq == seq && !bytes.Equal(head.Hash[:], hash) {
		return fmt.Errorf("record %d has hash %s, but had %x when the log was last closed; restore a backup", seq, head.Hash, hash)
	}
	return nil
}
