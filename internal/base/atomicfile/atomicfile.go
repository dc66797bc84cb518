// Package atomicfile writes a file under another name and then gives it its own, so that nobody finds it half written.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Replace puts what write writes in the place of any file at path. If write fails, that file stays as it was.
func Replace(path string, write func(*os.File) error) error { return place(path, write, os.Rename) }

// Create is Replace for a name that must be free. If it is not, the error is fs.ErrExist.
func Create(path string, write func(*os.File) error) error { return place(path, write, nameAnew) }

// Write is Replace with the content at hand.
func Write(path string, content []byte) error {
	return Replace(path, func(draft *os.File) error {
		_, err := draft.Write(content)
		return err
	})
}

func place(path string, write func(*os.File) error, name func(draft, path string) error) error {
	dir := filepath.Dir(path)
	draft, err := os.OpenFile(filepath.Join(dir, ".floatbook-"+rand.Text()+".partial"), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o640)
	if err != nil {
		return fmt.Errorf("cannot write in %s: %w", dir, errors.Unwrap(err))
	}
	defer os.Remove(draft.Name()) //nolint:errcheck // it is gone if it was renamed
	if err := errors.Join(write(draft), draft.Close()); err != nil {
		return err
	}
	return name(draft.Name(), path)
}

// nameAnew uses a link, since that fails if the name was taken meanwhile.
func nameAnew(draft, path string) error {
	if os.Link(draft, path) == nil {
		return nil
	}
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return &fs.PathError{Op: "create", Path: path, Err: fs.ErrExist}
	}
	return os.Rename(draft, path) // the file system has no links
}
