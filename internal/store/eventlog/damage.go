package eventlog

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/vfs"
)

func isCorruption(err error) bool { return pebble.IsCorruptionError(err) }

// Explain rewords Pebble's report of a damaged file for a user. It returns any other error unchanged.
func Explain(err error) error {
	if !isCorruption(err) {
		return err
	}
	file := "a file of the log"
	if info := pebble.ExtractDataCorruptionInfo(err); info != nil {
		file, err = info.Path, info.Details
	}
	return damagedFile(file, err)
}

func damagedFile(file string, detail error) error {
	line, _, _ := strings.Cut(detail.Error(), "\n")
	return fmt.Errorf("%s is damaged on the disk (%s); restore the latest backup into a new folder with \"floatbook restore\", "+
		"or in a cluster start this processor on an empty folder", file, line)
}

// CheckFiles reads every block of a data folder's tables from the disk, past any cache, and checks its checksum.
// It needs no lock, for a finished table never changes.
func CheckFiles(ctx context.Context, folder string) error {
	dir := filepath.Join(folder, "log")
	files, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	var options pebble.Options
	options.EnsureDefaults()
	for _, file := range files {
		if filepath.Ext(file.Name()) != ".sst" {
			continue
		}
		if err := errors.Join(ctx.Err(), checkTable(ctx, filepath.Join(dir, file.Name()), options.MakeReaderOptions())); err != nil {
			return err
		}
	}
	return nil
}

func checkTable(ctx context.Context, path string, options sstable.ReaderOptions) error {
	file, err := vfs.Default.Open(path)
	if errors.Is(err, fs.ErrNotExist) { // merged into another meanwhile
		return nil
	} else if err != nil {
		return err
	}
	readable, err := sstable.NewSimpleReadable(file)
	if err != nil {
		return errors.Join(err, file.Close())
	}
	table, err := sstable.NewReader(ctx, readable, options)
	if err != nil {
		// It is still being written, or a crash cut it short. If the log needs it, reading the log fails.
		return readable.Close()
	}
	if err = table.ValidateBlockChecksums(); err != nil {
		err = damagedFile(path, err)
	}
	return errors.Join(err, table.Close())
}
