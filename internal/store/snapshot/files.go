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
	"strconv"

	"github.com/floatbook/floatbook/internal/base/atomicfile"
	"github.com/floatbook/floatbook/internal/calc/revision"
	"github.com/floatbook/floatbook/internal/store/codec"
	"github.com/floatbook/floatbook/internal/store/recordindex"
)

const (
	recordsFile  = "records"
	manifestFile = "index"
)

var manifestCodec = codec.NewCodec()

// buildID distinguishes this program from any other, whose rules or types may differ. Go puts a hash of the whole build near the start.
// It is read as the program starts, because another build may be installed at the same path while this one runs.
var buildID = readBuildID()

// release names what a cache belongs to. The revision is part of it because a test stands in for several with one build.
func release() string { return buildID + strconv.Itoa(revision.Current) }

func readBuildID() string {
	const start = 64 << 10
	file, err := os.Open("/proc/self/exe") // on Linux this is the running program, whatever its path now holds
	if err != nil {
		path, _ := os.Executable() // after an error the path is empty, and opening it fails
		file, err = os.Open(path)
	}
	if err != nil {
		return rand.Text()
	}
	defer file.Close() //nolint:errcheck // it was only read
	digest := sha256.New()
	if _, err := io.CopyN(digest, file, start); err != nil {
		return rand.Text()
	}
	return string(digest.Sum(nil))
}

// writeManifest lists the snapshots, with the rankings and the state of the record index at the last of them.
func (c *Cache) writeManifest(gen *generation, snapshots []snapshot) error {
	var w codec.Writer
	w.Frame(func() {
		w.String(release())
		manifestCodec.Write(&w, &snapshots)
		manifestCodec.Write(&w, new(c.rankingsOf(gen)))
		gen.records.WriteState(&w)
	})
	if w.Err != nil {
		return w.Err
	}
	// Nothing here is synced: checksums find what a power cut leaves.
	return atomicfile.Write(filepath.Join(c.dir, manifestFile), w.Bytes)
}

// load opens the cache as it was at the last snapshot, if it is this program's and this log's.
func (c *Cache) load(access int) (*generation, error) {
	manifest, err := os.ReadFile(filepath.Join(c.dir, manifestFile))
	if err != nil {
		return nil, err
	}
	r, gen := (&codec.Reader{Rest: manifest}).Frame(), new(generation)
	if by := r.Blob(); r.Err == nil && string(by) != release() {
		return nil, errors.New("another release made them")
	}
	manifestCodec.Read(&r, &gen.snapshots)
	manifestCodec.Read(&r, &gen.rankings)
	if r.Err != nil {
		return nil, fmt.Errorf("index: %w", r.Err)
	}
	latest := gen.snapshots[len(gen.snapshots)-1]
	if hash, err := c.log.Hash(latest.Seq); err != nil || hash != latest.Hash {
		return nil, errors.New("they are not this log's")
	}
	if gen.file, err = os.OpenFile(filepath.Join(c.dir, recordsFile), access, 0); err != nil {
		return nil, err
	}
	gen.records = recordindex.Open(&r, gen.file)
	if err := errors.Join(r.Err, c.checkFiles(gen, access == os.O_RDWR)); err != nil {
		return nil, errors.Join(err, gen.file.Close())
	}
	return gen, nil
}

// checkFiles checks that the files in the manifest exist. With tidy, it removes any others, which a crash left.
func (c *Cache) checkFiles(gen *generation, tidy bool) error {
	_, size := gen.records.End()
	if info, err := gen.file.Stat(); err != nil || info.Size() < size {
		return errors.New("the record index is cut short")
	}
	entries, err := os.ReadDir(c.dir)
	missing := len(gen.snapshots)
	for _, entry := range entries {
		path := filepath.Join(c.dir, entry.Name())
		if slices.ContainsFunc(gen.snapshots, func(t snapshot) bool { return c.pathOf(t) == path }) {
			missing--
		} else if tidy && entry.Name() != recordsFile && entry.Name() != manifestFile {
			_ = os.Remove(path) // it only takes up room
		}
	}
	if err == nil && missing > 0 {
		err = errors.New("a snapshot is missing")
	}
	return err
}

func (c *Cache) create() (*generation, error) {
	if err := errors.Join(os.RemoveAll(c.dir), os.Mkdir(c.dir, 0o750)); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(filepath.Join(c.dir, recordsFile), os.O_RDWR|os.O_CREATE, 0o640)
	return &generation{file: file, records: recordindex.New(file)}, err
}
