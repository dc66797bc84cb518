package atomicfile_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/floatbook/floatbook/internal/base/atomicfile"
)

func TestAFileIsWholeOrAsItWas(t *testing.T) {
	dir := t.TempDir()
	path, errFull := filepath.Join(dir, "file"), errors.New("the disk is full")
	writing := func(text string, result error) func(*os.File) error {
		return func(draft *os.File) error {
			_, err := draft.WriteString(text)
			return errors.Join(err, result)
		}
	}
	expect := func(got, want error, content string) {
		t.Helper()
		held, _ := os.ReadFile(path)
		if files, _ := os.ReadDir(dir); !errors.Is(got, want) || string(held) != content || len(files) != 1 {
			t.Errorf("%v, with %q and the files %v; want %v and %q alone", got, held, files, want, content)
		}
	}
	expect(atomicfile.Create(path, writing("first", nil)), nil, "first")
	expect(atomicfile.Create(path, writing("second", nil)), fs.ErrExist, "first")
	expect(atomicfile.Replace(path, writing("thi", errFull)), errFull, "first")
	expect(atomicfile.Write(path, []byte("fourth")), nil, "fourth")
}
