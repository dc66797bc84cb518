package faults

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

const diskIsFull = "no space left on device"

// A disk is a small file system of the test's own.
type disk struct {
	t    *testing.T
	root string
}

// diskSize is less than Pebble tries to reserve for a write-ahead file, so that only the test fills the disk.
const diskSize = 12 << 20

func mountDisk(t *testing.T) disk {
	d := disk{t, t.TempDir()}
	if err := syscall.Mount("tmpfs", d.root, "tmpfs", 0, fmt.Sprint("size=", diskSize)); err != nil {
		t.Skipf("a full disk needs leave to mount a tmpfs: %v", err)
	}
	t.Cleanup(func() { must(t, syscall.Unmount(d.root, syscall.MNT_DETACH)) })
	return d
}

func (d disk) folder() string  { return filepath.Join(d.root, "data") }
func (d disk) ballast() string { return filepath.Join(d.root, "ballast") }
func (d disk) free()           { must(d.t, os.Remove(d.ballast())) }

func (d disk) fill() {
	if err := os.WriteFile(d.ballast(), make([]byte, diskSize), 0o600); !errors.Is(err, syscall.ENOSPC) {
		d.t.Fatalf("the disk did not fill: %v", err)
	}
}

func TestTheDiskFills(test *testing.T) {
	for name, start := range map[string]func(*testing.T, string) *trial{"under the log": withOutsideNATS, "under the log and NATS": withEmbeddedNATS} {
		test.Run(name, func(test *testing.T) {
			disk := mountDisk(test)
			t := start(test, disk.folder())
			t.feed(nil)
			disk.fill()
			t.feedMeanwhile(func() {
				expectRefusal(t, t.serve, diskIsFull)
				disk.fill() // it may have freed a little as it went
				t.killServe()
				expectRefusal(t, t.serve, diskIsFull)
				disk.free()
				t.killServe()
			})
			t.expectNothingLost()
		})
	}
}

// This needs no leave to mount. The limit falls within a commit, so the write-ahead log is left with a torn end.
func TestAFileCannotGrow(test *testing.T) {
	t := withOutsideNATS(test, test.TempDir())
	t.serve.Kill()
	limited := t.serve.Command
	limited.Path, limited.Args = "sh", append([]string{"-c", `ulimit -f 400 && exec "$0" "$@"`, limited.Path}, limited.Args...)
	cramped := limited.Start(t).Ready()
	t.feedMeanwhile(func() {
		expectRefusal(t, cramped, "file too large")
		t.killServe()
	})
	t.expectNothingLost()
}
