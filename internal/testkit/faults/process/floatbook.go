//go:build unix

package process

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/floatbook/floatbook/internal/processor/processortest"
)

// buildFolder lasts as long as [Main].
var buildFolder string

// Main runs a package's tests, and then removes the binary that they built. Call it from TestMain.
// The tests of cmd/floatbook do without it, since testscript makes their own binary the command.
func Main(m *testing.M) {
	var err error
	if buildFolder, err = os.MkdirTemp("", "floatbook-build"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(buildFolder) }()
	m.Run()
}

// Floatbook returns a command line of the real binary, which is built on first use.
func Floatbook(t testing.TB, args ...string) Command {
	t.Helper()
	path, err := binary()
	processortest.Must(t, err)
	return Command{Path: path, Args: args, Ready: `\tready\t|"msg":"ready"`}
}

// Serve runs "floatbook serve" and waits until it is ready. Give it --data, and --server or an [Address] for --listen.
func Serve(t testing.TB, flags ...string) *Process {
	t.Helper()
	return Floatbook(t, append([]string{"serve"}, flags...)...).Start(t).Ready()
}

var binary = sync.OnceValues(func() (string, error) {
	if buildFolder == "" {
		if path, _ := exec.LookPath("floatbook"); strings.Contains(path, "testscript-main") {
			return path, nil
		}
		return "", errors.New("call process.Main from TestMain")
	}
	module, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		return "", fmt.Errorf("go env: %w", err)
	}
	root, path := filepath.Dir(string(module)), filepath.Join(buildFolder, "floatbook")
	build := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-w", "-o", path, "./cmd/floatbook")
	build.Dir = root
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, output)
	}
	return path, dependOn(root)
})

// dependOn lists the source folders, so that "go test" does not reuse a result once a file in them has changed.
func dependOn(root string) error {
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && path != root && entry.IsDir() && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		return err
	})
}
