// Package scenario reads the cases in testdata/scenarios, for the tests that run them.
// NAME.jsonl is a history of events, and NAME.csv the history of weights that it must give.
// A scenario named published-* holds only the weights that a provider was seen to publish.
package scenario

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer/parameterfile"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A Scenario is the files of one case, by their path without its ending.
type Scenario struct{ Path string }

// All lists the scenarios.
func All(t testing.TB) []Scenario {
	t.Helper()
	paths, err := filepath.Glob(Named("*").Events())
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scenarios found: %v", err)
	}
	scenarios := make([]Scenario, len(paths))
	for i, path := range paths {
		scenarios[i] = Scenario{strings.TrimSuffix(path, ".jsonl")}
	}
	return scenarios
}

// Named returns one scenario.
func Named(name string) Scenario {
	return Scenario{Testdata("scenarios", name)}
}

// Testdata returns a path in the project's testdata folder, whichever package's test is running.
func Testdata(elements ...string) string {
	return filepath.Join(moduleRoot, "testdata", filepath.Join(elements...))
}

// moduleRoot is found at the start, because a test may change its working folder later.
var moduleRoot = findModuleRoot()

func findModuleRoot() string {
	folder, _ := os.Getwd()
	for folder != filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			break
		}
		folder = filepath.Dir(folder)
	}
	return folder
}

// Name returns the scenario's name.
func (s Scenario) Name() string { return filepath.Base(s.Path) }

// Events returns the path of the events.
func (s Scenario) Events() string { return s.Path + ".jsonl" }

// Settings returns the defaults, with the overrides in NAME.yaml if there is one.
func (s Scenario) Settings(t testing.TB) *events.Settings {
	t.Helper()
	overrides, err := parameterfile.Read(s.Path + ".yaml")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		t.Fatal(err)
	}
	settings, err := projections.NewSettings(overrides)
	if err != nil {
		t.Fatal(err)
	}
	return settings
}

// Log reads the events into a log, and fails if any is rejected.
func (s Scenario) Log(t testing.TB) replay.Records {
	t.Helper()
	text, err := os.ReadFile(s.Events())
	if err != nil {
		t.Fatal(err)
	}
	log, problems, err := ReadFile(bytes.NewReader(text), s.Settings(t), time.Now())
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range problems {
		t.Errorf("%s:%d: %s", s.Events(), p.Line, p.Rejection)
	}
	return log
}

// Read reads any events under the default settings, with the problems of those that are rejected.
func Read(t testing.TB, text string) (replay.Records, []ingest.Problem) {
	t.Helper()
	settings, err := projections.NewSettings(nil)
	if err != nil {
		t.Fatal(err)
	}
	log, problems, err := ReadFile(strings.NewReader(text), settings, time.Now())
	if err != nil {
		t.Fatal(err)
	}
	return log, problems
}

// Accept is Read for events of which none may be rejected.
func Accept(t testing.TB, text string) replay.Records {
	t.Helper()
	log, problems := Read(t, text)
	if len(problems) > 0 {
		t.Fatal(problems)
	}
	return log
}

// Want returns the expected rows, each "effective,security,methodology,weight", sorted.
// The file may have a fifth column that gives the working, and need not be in order.
func (s Scenario) Want(t testing.TB) []string {
	t.Helper()
	text, err := os.ReadFile(s.Path + ".csv")
	if err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(bytes.NewReader(text))
	reader.FieldsPerRecord, reader.Comment, reader.LazyQuotes = -1, '#', true
	records, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var rows []string
	for _, record := range records[1:] {
		rows = append(rows, strings.Join(record[:4], ","))
	}
	slices.Sort(rows)
	return rows
}

// Check compares rows, each "effective,security,methodology,weight", with the expected ones.
func (s Scenario) Check(t testing.TB, got []string) {
	t.Helper()
	want, got := s.Want(t), slices.Sorted(slices.Values(got))
	if s.Published() {
		checkAmong(t, want, got)
		return
	}
	if slices.Equal(got, want) {
		return
	}
	t.Errorf("%d rows, want %d", len(got), len(want))
	for _, row := range want {
		if !slices.Contains(got, row) {
			t.Errorf("missing    %s", row)
		}
	}
	for _, row := range got {
		if !slices.Contains(want, row) {
			t.Errorf("unexpected %s", row)
		}
	}
}

// Rows writes a history in the form that Check takes.
func Rows(history []replay.Change) []string {
	rows := make([]string, len(history))
	for i, c := range history {
		rows[i] = strings.Join([]string{c.Effective.String(), string(c.Security), string(c.Methodology), c.Weight.String()}, ",")
	}
	return rows
}
