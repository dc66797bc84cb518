package backup

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/floatbook/floatbook/internal/base/atomicfile"
)

const filePrefix, fileSuffix = "floatbook-", ".jsonl.gz"

// Save writes a backup, reads it back, and only then gives it its name, which it returns.
// A name that ends in ".gz" is compressed. In a folder, it names the backup after the time.
func Save(ctx context.Context, path string, c Copy, replace bool) (string, Summary, error) {
	if info, err := os.Stat(path); (err == nil && info.IsDir()) || strings.HasSuffix(filepath.ToSlash(path), "/") {
		path = filepath.Join(path, filePrefix+time.Now().UTC().Format("20060102T150405.000Z")+fileSuffix)
	}
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return "", Summary{}, fmt.Errorf("%s is not an ordinary file; name another, or write - for standard output", path)
	} else if err == nil && !replace {
		return "", Summary{}, exists(path)
	}
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return "", Summary{}, err
	}
	place := atomicfile.Create
	if replace {
		place = atomicfile.Replace
	}
	var summary Summary
	err := place(path, func(draft *os.File) (err error) {
		summary, err = writeChecked(ctx, draft, c, strings.HasSuffix(path, ".gz"))
		return err
	})
	if errors.Is(err, fs.ErrExist) {
		err = exists(path)
	}
	if err != nil {
		return "", Summary{}, err
	}
	return path, summary, syncFolder(dir)
}

func exists(path string) error {
	return fmt.Errorf("%s already exists; choose another name, or add --replace", path)
}

func writeChecked(ctx context.Context, file *os.File, c Copy, compress bool) (summary Summary, err error) {
	if compress {
		zipped, _ := gzip.NewWriterLevel(file, gzip.BestSpeed) // the level is valid
		if summary, err = Write(ctx, zipped, c); err == nil {
			err = zipped.Close()
		}
	} else {
		summary, err = Write(ctx, file, c)
	}
	if err != nil {
		return Summary{}, err
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return Summary{}, err
	}
	written, err := Read(file)
	if err == nil {
		_, err = written.each(ctx, func(Entry) error { return nil })
	}
	if err != nil {
		return Summary{}, fmt.Errorf("the backup does not read back as it was written: %w", err)
	}
	return summary, file.Sync()
}

func syncFolder(path string) error {
	if runtime.GOOS == "windows" { // Windows cannot sync a folder
		return nil
	}
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// Locate returns the path of a backup, given that or the folder in which it is the only one.
func Locate(path string) (string, error) {
	files, err := os.ReadDir(path)
	if err != nil {
		return path, nil //nolint:nilerr // not a folder, and opening it says the rest
	}
	var found []string
	for _, file := range files {
		if strings.HasPrefix(file.Name(), filePrefix) && strings.HasSuffix(file.Name(), fileSuffix) {
			found = append(found, filepath.Join(path, file.Name()))
		}
	}
	switch len(found) {
	case 0:
		return "", fmt.Errorf(`%s is a folder with no backup in it; name a file that "floatbook backup" wrote, or give a data folder as --data`, path)
	case 1:
		return found[0], nil
	}
	return "", fmt.Errorf("%s holds %d backups; name one, such as the newest, %s", path, len(found), found[len(found)-1])
}
