// Package atomicfile writes a temporary file and then renames it, so that nobody sees a file half written.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Replace creates or replaces the file at path. If write fails, an existing file stays as it was.
func Replace(path string, write func(*os.File) error) error {
	return writeAndRename(path, write, os.Rename)
}

// Create is Replace for a name that must be free. If it is not, the error is fs.ErrExist.
func Create(path string, write func(*os.File) error) error {
	return writeAndRename(path, write, renameExclusive)
}

// Write is Replace for content that is already in memory.
func Write(path string, content []byte) error {
	return Replace(path, func(temp *os.File) error {
		_, err := temp.Write(content)
		return err
	})
}

func writeAndRename(path string, write func(*os.File) error, rename func(temp, path string) error) error {
	dir := filepath.Dir(path)
	temp, err := os.OpenFile(filepath.Join(dir, ".floatbook-"+rand.Text()+".partial"), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o640)
	if err != nil {
		return fmt.Errorf("cannot write in %s: %w", dir, errors.Unwrap(err))
	}
	defer os.Remove(temp.Name()) //nolint:errcheck // it is gone if it was renamed
	if err := errors.Join(write(temp), temp.Close()); err != nil {
		return err
	}
	return rename(temp.Name(), path)
}

// renameExclusive uses a link, since that fails if the name was taken meanwhile.
func renameExclusive(temp, path string) error {
	if os.Link(temp, path) == nil {
		return nil
	}
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return &fs.PathError{Op: "create", Path: path, Err: fs.ErrExist}
	}
	return os.Rename(temp, path) // the file system has no links
}
