package eventlog

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floatbook/floatbook/events"
)

// A commitMarker is a file that says how far the log has got while it is open. After a kill there is no
// [shutdownMarker], and Pebble can take damage in the middle of its write-ahead file for a torn end.
//
// It is written after each commit is on disk, so it is never ahead of a sound log. It is not synced, which would
// double the cost of a commit: it outlasts a kill, and after a power cut it may be old or torn.
type commitMarker struct {
	disk vfs.FS
	path string
	file vfs.File // nil until the first write
}

func commitMarkerIn(disk vfs.FS, dir string) commitMarker {
	return commitMarker{disk: disk, path: disk.PathJoin(dir, "COMMITTED")}
}

// markerLine has a fixed width, so that each covers the last, and a checksum, so that a torn one is known.
func markerLine(seq events.Seq) []byte {
	number := fmt.Appendf(nil, "%020d", seq)
	return fmt.Appendf(number, " %08x\n", crc32.ChecksumIEEE(number))
}

// write records the last record. A failure leaves a marker that is still true, or one that is ignored.
func (m *commitMarker) write(seq events.Seq) {
	if m.file == nil {
		file, err := m.disk.OpenReadWrite(m.path, vfs.WriteCategoryUnspecified)
		if err != nil {
			return
		}
		m.file = file
	}
	_, _ = m.file.WriteAt(markerLine(seq), 0)
}

func (m *commitMarker) close() {
	if m.file != nil {
		_ = m.file.Close() // as for a failed write
	}
}

// check refuses a log that ends before the record that the marker names.
func (m *commitMarker) check(log reader) error {
	text, err := readMarker(m.disk, m.path)
	var seq events.Seq
	if _, scanErr := fmt.Sscanf(string(text), "%d", &seq); scanErr != nil || !bytes.Equal(text, markerLine(seq)) {
		return err
	}
	head, err := log.Head()
	if err == nil && head.Seq < seq {
		return fmt.Errorf("record %d is missing: the log had committed %d records, so a file of it is damaged or lost; restore a backup, "+
			"or remove %s to go on from record %d and take again what the stream of events still holds", head.Seq+1, seq, m.path, head.Seq)
	}
	return nil // a head that cannot be read is reported by whoever needs it
}

// readMarker returns a marker's text, or nil if there is no such file.
func readMarker(disk vfs.FS, path string) ([]byte, error) {
	file, err := disk.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(file, 1<<10))
	return text, errors.Join(err, file.Close())
}
