// Bench measures floatbook beside plain programs that apply no rule. docs/performance.md explains its figures.
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/pprof"
	"slices"
	"strconv"
	"time"
)

// A job is a workload and the folder in which it is measured.
type job struct {
	workload
	Dir string
}

func (j job) file() string   { return filepath.Join(j.Dir, "events.jsonl") }
func (j job) folder() string { return filepath.Join(j.Dir, "data") }
func (j job) samples() int   { return min(samples, j.Securities) }

// A step runs in a process of its own, so that it neither gains from another's caches nor pays for its garbage.
type step struct {
	name string
	run  func(context.Context, job, result) error
}

// steps are in order: later ones read what earlier ones stored.
var steps = []step{
	{"write", writeWorkload}, {"plain-ingest", plainIngest}, {"plain-decoding", plainDecoding},
	{"ingest", durableIngest}, {"replay", fullReplay}, {"file", fileReplay}, {"load", loadFile},
	{"past-days", pastDays}, {"one-security", oneSecurity},
	marketStep(indexTime, quarterOfIndex), marketStep(nextReviewTime, nextReview),
	marketStep(flowsTime, comingFlows), marketStep(alertsTime, allAlerts), {"reconcile", reconcileMarket},
	{"console", firstPage}, {"busy", besideForecasts}, {"restart", restart}, {"growth", growShapes},
}

// scaledSteps are those that are also run on a tenth of the events.
var scaledSteps = slices.DeleteFunc(slices.Clone(steps), func(s step) bool {
	return s.name != "write" && s.name != "ingest" && s.name != "replay"
})

// A result is what the steps found.
type result struct {
	Times  map[figure]time.Duration
	Memory map[figure]int64 // the most bytes that were resident
}

func newResult() result { return result{map[figure]time.Duration{}, map[figure]int64{}} }

func main() {
	var j job
	flag.IntVar(&j.Securities, "securities", 50_000, "securities in the market")
	flag.IntVar(&j.Events, "events", 10_000_000, "events in the full workload; a tenth of them is measured too")
	flag.Uint64Var(&j.Seed, "seed", 1, "seed of the workload")
	flag.StringVar(&j.Dir, "dir", os.TempDir(), "`folder` in which to work; the full workload takes 15 GB")
	only := flag.String("step", "", "run this one `step` in -dir itself, keep what it stores, and print JSON")
	profile := flag.String("cpuprofile", "", "with -step, write a CPU profile to this `file`")
	heap := flag.String("memprofile", "", "with -step, write a profile of the heap at the last collection to this `file`")
	flag.Parse()
	var err error
	if *only != "" {
		err = errors.Join(runStep(j, *only, *profile), writeHeap(*heap))
	} else {
		err = compare(j, os.Stdout)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func compare(j job, out io.Writer) error {
	if least := 10 * (j.Securities + 6*weekdays); j.Securities < 50 || j.Events < least {
		return fmt.Errorf("the workload is too small; give at least 50 securities and %d events", least)
	}
	tenth := j
	tenth.Events /= 10
	full, fullErr := measureAll(j, steps, measureApart)
	small, smallErr := measureAll(tenth, scaledSteps, measureApart)
	return errors.Join(printRatios(out, j.workload, full, small), fullErr, smallErr)
}

// measureAll goes on after a step that fails, so that a long run still gives its other figures.
func measureAll(j job, steps []step, measure func(job, step) (result, error)) (all result, err error) {
	if j.Dir, err = os.MkdirTemp(j.Dir, "floatbook-bench-"); err != nil {
		return all, err
	}
	all = newResult()
	for _, s := range steps {
		found, stepErr := measure(j, s)
		if stepErr != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", s.name, stepErr))
			continue
		}
		maps.Copy(all.Times, found.Times)
		maps.Copy(all.Memory, found.Memory)
	}
	return all, errors.Join(err, os.RemoveAll(j.Dir))
}

func measureApart(j job, s step) (found result, err error) {
	self, err := os.Executable()
	if err != nil {
		return found, err
	}
	began := time.Now()
	child := exec.Command(self, "-step", s.name, "-dir", j.Dir, "-securities", strconv.Itoa(j.Securities), "-events", strconv.Itoa(j.Events),
		"-seed", strconv.FormatUint(j.Seed, 10))
	child.Stderr = os.Stderr
	text, err := child.Output()
	if err != nil {
		return found, err
	}
	fmt.Fprintf(os.Stderr, "%d events: %s took %s, and %s of processor time\n", j.Events, s.name,
		time.Since(began).Round(time.Second/10), (child.ProcessState.UserTime() + child.ProcessState.SystemTime()).Round(time.Second/10))
	return found, json.Unmarshal(text, &found)
}

func measureHere(j job, s step) (result, error) {
	found := newResult()
	return found, s.run(context.Background(), j, found)
}

func runStep(j job, name, profile string) error {
	i := slices.IndexFunc(steps, func(s step) bool { return s.name == name })
	if i < 0 {
		return fmt.Errorf("there is no step %q; a run without -step names each as it ends", name)
	}
	var samples bytes.Buffer
	if profile != "" {
		if err := pprof.StartCPUProfile(&samples); err != nil {
			return err
		}
	}
	found, err := measureHere(j, steps[i])
	pprof.StopCPUProfile()
	if profile != "" {
		err = errors.Join(err, os.WriteFile(profile, samples.Bytes(), 0o600))
	}
	return errors.Join(err, json.NewEncoder(os.Stdout).Encode(found))
}

func writeHeap(path string) error {
	if path == "" {
		return nil
	}
	var profile bytes.Buffer
	return errors.Join(pprof.WriteHeapProfile(&profile), os.WriteFile(path, profile.Bytes(), 0o600))
}

func writeWorkload(_ context.Context, j job, _ result) error {
	if err := os.MkdirAll(j.Dir, 0o750); err != nil {
		return err
	}
	file, err := os.Create(j.file())
	if err != nil {
		return err
	}
	return errors.Join(j.write(file), file.Sync(), file.Close())
}

// mostResident is 0 where there is no /proc.
func mostResident() int64 {
	status, _ := os.ReadFile("/proc/self/status")
	line := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if line == nil {
		return 0
	}
	kibibytes, _ := strconv.ParseInt(string(line[1]), 10, 64)
	return kibibytes << 10
}
