package simulation

import (
	"errors"
	"io"
	"os"
	"path"
	"slices"
	"sync"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// A mount is one process's use of the machine's disk.
//
// Pebble's goroutines cannot be killed. So the process works on a private copy, and each change
// is also made to the disk, until the process is cut off. After that it can be closed at leisure.
type mount struct {
	vfs.FS // the private copy
	// deaf makes the disk ignore syncs of the write-ahead log, as if commits did not ask for them.
	deaf bool

	mu   sync.Mutex
	disk *vfs.MemFS // nil once cut off
	// tear, if set, is how many of the next write's bytes reach the disk before the cut.
	tear    func(size int) int
	written []byte
}

func newMount(disk *vfs.MemFS, deaf bool) *mount {
	private := vfs.NewMem()
	copyFolder(disk, private, "/")
	return &mount{FS: private, disk: disk, deaf: deaf}
}

// copyFolder is [vfs.Clone] without its growing buffers.
func copyFolder(from, to vfs.FS, dir string) {
	must(to.MkdirAll(dir, 0o755))
	names, err := from.List(dir)
	must(err)
	for _, name := range names {
		name = path.Join(dir, name)
		info, err := from.Stat(name)
		must(err)
		if info.IsDir() {
			copyFolder(from, to, name)
			continue
		}
		source, err := from.Open(name)
		must(err)
		target, err := to.Create(name, vfs.WriteCategoryUnspecified)
		must(err)
		scratch = slices.Grow(scratch[:0], int(info.Size()))[:info.Size()]
		_, err = io.ReadFull(source, scratch)
		must(err)
		_, err = target.Write(scratch)
		must(errors.Join(err, source.Close(), target.Close()))
	}
}

// scratch is for one use at a time. Seeds cannot run in parallel anyway, because they change the rules revision.
var scratch []byte

// must is for the simulation's own steps, which cannot fail.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

// cut ends the process's hold on the disk: at once, or with tear in the middle of the write that is next.
func (m *mount) cut(tear func(size int) int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.tear = tear
	if tear == nil {
		m.disk = nil
	}
}

// mirror makes a change to the disk, if it succeeded on the copy.
func (m *mount) mirror(err error, change func(disk *vfs.MemFS) error) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if err != nil || m.disk == nil || m.tear != nil {
		return err
	}
	return change(m.disk)
}

func (m *mount) open(name string, open func(vfs.FS) (vfs.File, error)) (vfs.File, error) {
	private, err := open(m.FS)
	f := &file{File: private, mount: m, deaf: m.deaf && path.Ext(name) == ".log"}
	return f, m.mirror(err, func(disk *vfs.MemFS) (err error) {
		f.onDisk, err = open(disk)
		return err
	})
}

func (m *mount) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return m.open(name, func(fs vfs.FS) (vfs.File, error) { return fs.Create(name, category) })
}

func (m *mount) ReuseForWrite(old, name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return m.open(name, func(fs vfs.FS) (vfs.File, error) { return fs.ReuseForWrite(old, name, category) })
}

func (m *mount) OpenDir(name string) (vfs.File, error) {
	return m.open(name, func(fs vfs.FS) (vfs.File, error) { return fs.OpenDir(name) })
}

func (m *mount) change(change func(vfs.FS) error) error {
	return m.mirror(change(m.FS), func(disk *vfs.MemFS) error { return change(disk) })
}

func (m *mount) Rename(old, name string) error {
	return m.change(func(fs vfs.FS) error { return fs.Rename(old, name) })
}

func (m *mount) Remove(name string) error {
	return m.change(func(fs vfs.FS) error { return fs.Remove(name) })
}

func (m *mount) MkdirAll(name string, mode os.FileMode) error {
	return m.change(func(fs vfs.FS) error { return fs.MkdirAll(name, mode) })
}

type file struct {
	vfs.File
	onDisk vfs.File
	mount  *mount
	deaf   bool
}

func (f *file) Write(p []byte) (int, error) {
	m := f.mount
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.disk != nil && f.onDisk != nil {
		size := len(p)
		if m.tear != nil {
			size, m.disk = m.tear(size), nil
		}
		m.written = append(m.written[:0], p[:size]...) // under the race detector, a write spoils its bytes
		_, err := f.onDisk.Write(m.written)
		must(err)
	}
	return f.File.Write(p)
}

func (f *file) Sync() error {
	if f.deaf {
		return nil
	}
	return f.mount.mirror(nil, func(*vfs.MemFS) error { return f.onDisk.Sync() })
}

func (f *file) SyncData() error { return f.Sync() }
