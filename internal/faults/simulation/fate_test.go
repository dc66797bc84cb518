package simulation

import (
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"math/rand/v2"
	"path"
	"runtime/pprof"
	"strings"
	"sync"
	"syscall"

	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
)

// A fault is one kind of thing that goes wrong.
type fault string

const (
	powerLoss fault = "power loss" // the process ends, and the disk loses some or all of what was not synced
	kill      fault = "kill"       // the process ends, and what was not synced stays, still unsynced
	ioError   fault = "error"      // one call to the disk or the streams fails
)

// A site is a kind of step at which a fault can strike.
type site string

// The steps outside the disk.
const (
	receiving     site = "receiving"
	askingStreams site = "asking what the streams hold"
	notifying     site = "notifying"
	notified      site = "awaiting the streams' word"
	acknowledging site = "acknowledging"
)

// A strike is a fault that happened.
type strike struct {
	fault      fault
	site       site
	recovering bool
}

func (s strike) String() string {
	if s.recovering {
		return fmt.Sprintf("%s in recovery, %s", s.fault, s.site)
	}
	return fmt.Sprintf("%s, %s", s.fault, s.site)
}

// A fate decides the faults of one process.
type fate struct {
	seed  uint64
	mount *mount
	// The odds against a fault at each step of recovery, and at each later one. Zero means never.
	recoveryOdds, servingOdds int

	mu         sync.Mutex
	stage      stage
	dice       map[site]*rand.Rand // one each, so that the timing of Pebble's background work does not move the others' faults
	strikes    []strike
	ended      fault
	diskFailed bool
}

type stage int

const (
	opening    stage = iota
	installing       // Pebble is still opening, and may have started work in the background
	folding
	serving
)

func (f *fate) enter(next stage) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.stage = next
}

// roll returns the fault, if any, that strikes at a step. The caller holds the lock.
func (f *fate) roll(at site, from ...fault) fault {
	odds := f.servingOdds
	if f.stage < serving {
		odds = f.recoveryOdds
	}
	if odds == 0 || f.ended != "" {
		return ""
	}
	if f.dice[at] == nil {
		name := fnv.New64()
		name.Write([]byte(at))
		f.dice[at] = rand.New(rand.NewPCG(f.seed, name.Sum64()))
	}
	if f.dice[at].IntN(odds) > 0 {
		return ""
	}
	return pick(f.dice[at], from...)
}

func (f *fate) note(struck fault, at site) {
	if struck != "" {
		f.strikes = append(f.strikes, strike{struck, at, f.stage < serving})
	}
	if struck == powerLoss || struck == kill {
		f.ended = struck
	}
}

// step is a step outside the disk. It fails if a fault strikes, or the process has already ended.
func (f *fate) step(at site, also ...fault) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	struck := f.roll(at, append(also, powerLoss, kill)...)
	if f.note(struck, at); struck == ioError {
		return errStreams
	}
	if f.ended != "" {
		f.mount.cut(nil)
		return errEnded
	}
	return nil
}

// end is the process's own exit. It returns what ended it first.
func (f *fate) end() fault {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.ended == "" {
		f.ended = kill
	}
	f.mount.cut(nil)
	return f.ended
}

// spare brings no more faults.
func (f *fate) spare() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.recoveryOdds, f.servingOdds = 0, 0
}

// excuses reports whether a fault accounts for the process's giving up.
func (f *fate) excuses(err error) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return !errors.Is(err, errBroken) && (errors.Is(err, errEnded) || f.diskFailed)
}

// onDisk comes before every call to the file system.
func (f *fate) onDisk(op errorfs.Op) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	verb, object := describe(op)
	at := site(verb + " " + object)
	if verb != "reading" && object == manifest && f.stage == opening {
		f.stage = installing
	}
	struck := f.roll(at, powerLoss, kill, ioError, ioError)
	if struck == ioError && f.pebbleWouldDie(verb, object) {
		struck = kill
	}
	switch f.note(struck, at); {
	case struck == ioError:
		f.diskFailed = true
		return &fs.PathError{Op: verb, Path: op.Path, Err: syscall.EIO}
	case struck != "" && op.Kind == errorfs.OpFileWrite:
		share := f.dice[at].IntN(100)
		f.mount.cut(func(size int) int { return size * share / 100 })
	case struck != "":
		f.mount.cut(nil)
	}
	return nil
}

// pebbleWouldDie reports whether Pebble answers an error here by ending the process in a way that a test cannot catch.
func (f *fate) pebbleWouldDie(verb, object string) bool {
	switch {
	case f.stage == installing && object != table:
		return true
	case verb == "reading":
		return false
	case object == writeAhead:
		// Only the stacks tell a commit's own write from one that closes a full write-ahead log.
		var stacks strings.Builder
		must(pprof.Lookup("goroutine").WriteTo(&stacks, 1))
		return strings.Contains(stacks.String(), "rotateWAL")
	}
	return object == manifest || object == folder && f.stage > opening
}

const (
	writeAhead = "the write-ahead log"
	table      = "a table"
	manifest   = "the manifest"
	folder     = "a folder"
)

func describe(op errorfs.Op) (verb, object string) {
	switch op.Kind {
	case errorfs.OpFileSync, errorfs.OpFileSyncData, errorfs.OpFileSyncTo:
		verb = "syncing"
	case errorfs.OpRemove, errorfs.OpRemoveAll:
		verb = "removing"
	default:
		if verb = "writing"; op.Kind.ReadOrWrite() == errorfs.OpIsRead {
			verb = "reading"
		}
	}
	switch name := path.Base(op.Path); {
	case path.Ext(name) == ".log":
		return verb, writeAhead
	case path.Ext(name) == ".sst":
		return verb, table
	case strings.HasPrefix(name, "MANIFEST") || strings.HasPrefix(name, "marker."):
		return verb, manifest
	case strings.HasPrefix(dataFolder+"/log", op.Path):
		return verb, folder
	}
	return verb, "another file"
}
