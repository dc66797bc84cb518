package scenario

import (
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/calc/revision"
)

var record = flag.Bool("record", false, "write testdata/revision.json anew")

const howToRecord = `run "make revision" (go test ./internal/testkit/scenario -run TestExpectedRows -record), and commit testdata/revision.json`

// expectations are the digests of the scenarios' expected rows, by file, under one revision of the rules.
type expectations struct {
	Revision int               `json:"revision"`
	Digests  map[string]string `json:"digests"`
}

// A release that gives other rows under the same revision would not announce the difference to the users of a live log.
// A new scenario changes nothing that was expected before, so it passes.
func TestExpectedRowsChangeOnlyWithTheRevision(t *testing.T) {
	path, now := Testdata("revision.json"), expectationsNow(t)
	if *record {
		text, err := json.MarshalIndent(now, "", "  ")
		must(t, err)
		must(t, os.WriteFile(path, append(text, '\n'), 0o644))
	}
	text, err := os.ReadFile(path)
	must(t, err)
	var recorded expectations
	must(t, json.Unmarshal(text, &recorded))
	if recorded.Revision != now.Revision {
		t.Fatalf("the rules have revision %d, and the rows were recorded under revision %d; %s", now.Revision, recorded.Revision, howToRecord)
	}
	for _, name := range slices.Sorted(maps.Keys(recorded.Digests)) {
		if now.Digests[name] != recorded.Digests[name] {
			t.Errorf("the rows of testdata/scenarios/%s have changed or gone, and the rules revision is still %d", name, now.Revision)
		}
	}
	if t.Failed() {
		t.Logf("If a release has revision %d, first raise Current in internal/calc/revision/revision.go. In either case, %s", now.Revision, howToRecord)
	}
}

func expectationsNow(t *testing.T) expectations {
	paths, err := filepath.Glob(Testdata("scenarios", "*.csv"))
	must(t, err)
	now := expectations{revision.Current, map[string]string{}}
	for _, path := range paths {
		now.Digests[filepath.Base(path)] = digestOfRows(t, path)
	}
	return now
}

// digestOfRows leaves out comments, the working and the order of the rows.
func digestOfRows(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	must(t, err)
	reader := csv.NewReader(bytes.NewReader(text))
	reader.FieldsPerRecord, reader.Comment, reader.LazyQuotes = -1, '#', true
	records, err := reader.ReadAll()
	must(t, err)
	columns := slices.Index(append(records[0], "working"), "working")
	var rows []string
	for _, fields := range records[1:] {
		rows = append(rows, strings.Join(fields[:min(columns, len(fields))], ","))
	}
	slices.Sort(rows)
	digest := sha256.Sum256([]byte(strings.Join(rows, "\n")))
	return fmt.Sprintf("%x", digest[:8])
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
