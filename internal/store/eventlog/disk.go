package eventlog

import (
	"cmp"
	"errors"
	"io/fs"
	"strings"
	"syscall"

	"github.com/cockroachdb/pebble/v2/vfs"
	"go.uber.org/zap"
)

// disk returns the file system for Pebble to use.
func (o Options) disk() vfs.FS {
	// Left to itself, Pebble tries a flush to a full disk again for ever, and panics if it cannot start a write-ahead log.
	return vfs.OnDiskFull(orderedDisk{cmp.Or(o.FS, vfs.Default)}, func() {
		pebbleLogger{cmp.Or(o.Logger, zap.Must(zap.NewProduction())).Sugar()}.Fatalf("%v", syscall.ENOSPC)
	})
}

// An orderedDisk syncs a folder before a marker is made in it. Pebble syncs only afterwards,
// so a power cut could keep the marker that names a new manifest, and lose the manifest.
type orderedDisk struct{ vfs.FS }

func (d orderedDisk) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	if strings.HasPrefix(d.PathBase(name), "marker.manifest.") {
		if err := syncParent(d.FS, name); err != nil {
			return nil, err
		}
	}
	return d.FS.Create(name, category)
}

// makeDurably syncs the parent of each folder that it makes, or a power cut could take the whole log.
// It does so too for the deepest that it finds, whose maker may have been killed before the sync.
func makeDurably(disk vfs.FS, dir string) error {
	parent := disk.PathDir(dir)
	switch _, err := disk.Stat(dir); {
	case err == nil:
		err = syncParent(disk, dir)
		if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) || errors.Is(err, syscall.EINVAL) {
			return nil // a parent that is not ours to sync
		}
		return err
	case !errors.Is(err, fs.ErrNotExist) || parent == dir:
		return err
	}
	if err := makeDurably(disk, parent); err != nil {
		return err
	}
	if err := disk.MkdirAll(dir, 0o750); err != nil {
		return err
	}
	return syncParent(disk, dir)
}

func syncParent(disk vfs.FS, name string) error {
	parent, err := disk.OpenDir(disk.PathDir(name))
	if err != nil {
		return err
	}
	return errors.Join(parent.Sync(), parent.Close())
}
