package eventlog

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// Build makes a copy of the log with the given id in a data folder that has no log.
// The folder gets its log in one step, once fill has succeeded, and is otherwise left as it was.
func Build(folder string, id ID, fill func(*Log) error) (err error) {
	folder = filepath.Clean(folder)
	place := filepath.Join(folder, "log")
	if held, _ := os.ReadDir(place); len(held) > 0 {
		return fmt.Errorf("%s already holds a log; name another folder, or move %s aside", folder, place)
	}
	var made []string // deepest first
	for dir := folder; absent(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		made = append(made, dir)
	}
	defer func() {
		for _, dir := range made {
			if err != nil {
				_ = os.Remove(dir) // only if it is empty
			}
		}
	}()
	if err := makeDurably(vfs.Default, folder); err != nil {
		return err
	}
	site, err := os.MkdirTemp(folder, ".restoring-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(site)) }()
	if err := buildIn(site, id, fill); err != nil {
		return err
	}
	_ = os.Remove(place) // only if it is empty; otherwise the next step fails
	if err := os.Rename(filepath.Join(site, "log"), place); err != nil {
		return err
	}
	return syncParent(vfs.Default, place)
}

func absent(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

func buildIn(folder string, id ID, fill func(*Log) error) (err error) {
	log, err := Open(folder, Options{})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, log.Close()) }()
	if err := log.Adopt(id); err != nil {
		return err
	}
	return fill(log)
}
