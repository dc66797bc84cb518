package snapshot

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/floatbook/floatbook/internal/base/atomicfile"
	"github.com/floatbook/floatbook/internal/store/codec"
	"github.com/floatbook/floatbook/internal/store/recordindex"
)

const (
	copyFile  = "records"
	indexFile = "index"
)

var indexCodec = codec.NewCodec()

// build tells this program from any other, whose rules or types may differ. Go puts a hash of the whole build near the start.
var build = sync.OnceValue(func() string {
	const start = 64 << 10
	path, _ := os.Executable() // no path cannot be opened
	file, err := os.Open(path)
	if err != nil {
		return rand.Text()
	}
	defer file.Close() //nolint:errcheck // it was only read
	digest := sha256.New()
	if _, err := io.CopyN(digest, file, start); err != nil {
		return rand.Text()
	}
	return string(digest.Sum(nil))
})

// writeIndex records the copy as it stands at the last snapshot.
func (s *Cache) writeIndex(records *recordindex.Copy, snapshots []snapshot) error {
	var w codec.Writer
	w.Frame(func() {
		w.String(build())
		indexCodec.Write(&w, &snapshots)
		records.WriteIndex(&w)
	})
	if w.Err != nil {
		return w.Err
	}
	// Nothing here is synced: checksums find what a power cut leaves.
	return atomicfile.Write(filepath.Join(s.dir, indexFile), w.Bytes)
}

// load opens the shortcuts as they were at the last snapshot, if they are this program's and this log's.
func (s *Cache) load(access int) (*state, error) {
	index, err := os.ReadFile(filepath.Join(s.dir, indexFile))
	if err != nil {
		return nil, err
	}
	r, found := (&codec.Reader{Rest: index}).Frame(), new(state)
	if by := r.Blob(); r.Err == nil && string(by) != build() {
		return nil, errors.New("another release made them")
	}
	indexCodec.Read(&r, &found.snapshots)
	if r.Err != nil {
		return nil, fmt.Errorf("index: %w", r.Err)
	}
	latest := found.snapshots[len(found.snapshots)-1]
	if hash, err := s.log.Hash(latest.Seq); err != nil || hash != latest.Hash {
		return nil, errors.New("they are not this log's")
	}
	if found.file, err = os.OpenFile(filepath.Join(s.dir, copyFile), access, 0); err != nil {
		return nil, err
	}
	found.copy = recordindex.ReadIndex(&r, found.file)
	if err := errors.Join(r.Err, s.checkFiles(found, access == os.O_RDWR)); err != nil {
		return nil, errors.Join(err, found.file.Close())
	}
	return found, nil
}

// checkFiles sees that all that the index names is there and, if asked, removes what a crash left beside it.
func (s *Cache) checkFiles(found *state, tidy bool) error {
	_, size := found.copy.End()
	if info, err := found.file.Stat(); err != nil || info.Size() < size {
		return errors.New("the compact copy is cut short")
	}
	entries, err := os.ReadDir(s.dir)
	missing := len(found.snapshots)
	for _, entry := range entries {
		path := filepath.Join(s.dir, entry.Name())
		if slices.ContainsFunc(found.snapshots, func(t snapshot) bool { return s.pathOf(t) == path }) {
			missing--
		} else if tidy && entry.Name() != copyFile && entry.Name() != indexFile {
			_ = os.Remove(path) // it only takes up room
		}
	}
	if err == nil && missing > 0 {
		err = errors.New("a snapshot is missing")
	}
	return err
}

func (s *Cache) create() (*state, error) {
	if err := errors.Join(os.RemoveAll(s.dir), os.Mkdir(s.dir, 0o750)); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(filepath.Join(s.dir, copyFile), os.O_RDWR|os.O_CREATE, 0o640)
	return &state{file: file, copy: recordindex.New(file)}, err
}
