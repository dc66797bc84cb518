package simulation

import (
	"errors"
	"hash/fnv"
	"io/fs"
	"math/rand/v2"
	"runtime/pprof"
	"strings"
	"sync"
	"syscall"

	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
)

// An injector decides the faults of one process.
type injector struct {
	seed  uint64
	mount *mount
	// One site in so many has a fault in store, during recovery and after it. Zero means none.
	recoveryOdds, servingOdds int

	mu         sync.Mutex
	stage      stage
	fuses      map[site]*fuse
	tornAt     int // percent of a write
	strikes    []strike
	ended      fault
	diskFailed bool
}

// A fuse counts a site's steps down to its fault. Each site has its own, so that a rare step is struck
// as often as a common one, and the timing of Pebble's background work does not move the others' faults.
type fuse struct {
	dice  *rand.Rand
	steps int
}

type stage int

const (
	opening    stage = iota
	installing       // Pebble is still opening, and may have started work in the background
	folding
	serving
)

func (f *injector) enter(next stage) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.stage = next
}

// roll returns the fault, if any, that strikes at a step. The caller holds the lock.
func (f *injector) roll(at site, from ...fault) fault {
	odds, reaches := f.servingOdds, []int{4, 16, 64}
	if f.stage < serving {
		at, odds, reaches = at+" in recovery", f.recoveryOdds, []int{1, 4, 16}
	}
	if odds == 0 || f.ended != "" {
		return ""
	}
	lit := f.fuses[at]
	if lit == nil {
		name := fnv.New64()
		name.Write([]byte(at))
		lit = &fuse{dice: rand.New(rand.NewPCG(f.seed, name.Sum64()))}
		f.fuses[at] = lit
		if lit.dice.IntN(odds) == 0 {
			lit.steps = 1 + lit.dice.IntN(pick(lit.dice, reaches...))
		}
	}
	lit.steps--
	if lit.steps != 0 {
		return ""
	}
	f.tornAt = lit.dice.IntN(100)
	return pick(lit.dice, from...)
}

func (f *injector) note(struck fault, at site) {
	if struck != "" {
		f.strikes = append(f.strikes, strike{struck, at, f.stage < serving})
	}
	if struck == powerLoss || struck == kill {
		f.ended = struck
	}
}

// step is a step outside the disk. It fails if a fault strikes, or the process has already ended.
func (f *injector) step(at site, also ...fault) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	struck := f.roll(at, append(also, powerLoss, kill)...)
	f.note(struck, at)
	if struck == ioError {
		return errStreams
	}
	if f.ended != "" {
		f.mount.cut(nil)
		return errEnded
	}
	return nil
}

// end is the process's own exit. It returns what ended it first.
func (f *injector) end() fault {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.ended == "" {
		f.ended = kill
	}
	f.mount.cut(nil)
	return f.ended
}

// spare brings no more faults.
func (f *injector) spare() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.recoveryOdds, f.servingOdds = 0, 0
}

// excuses reports whether a fault accounts for the process's giving up.
func (f *injector) excuses(err error) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return !errors.Is(err, errBroken) && (errors.Is(err, errEnded) || f.diskFailed)
}

// onDisk comes before every call to the file system.
func (f *injector) onDisk(op errorfs.Op) error {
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
		share := f.tornAt
		f.mount.cut(func(size int) int { return size * share / 100 })
	case struck != "":
		f.mount.cut(nil)
	}
	return nil
}

// pebbleWouldDie reports whether Pebble answers an error here by ending the process in a way that a test cannot catch.
func (f *injector) pebbleWouldDie(verb, object string) bool {
	switch {
	case f.stage == installing && object != table, f.stage > opening && object == folder:
		return true
	case verb == "reading":
		return false
	case object == writeAhead:
		// Only the stacks tell a commit's own write from one that closes a full write-ahead log.
		var stacks strings.Builder
		must(pprof.Lookup("goroutine").WriteTo(&stacks, 1))
		return strings.Contains(stacks.String(), "rotateWAL")
	}
	return object == manifest
}
