//go:build unix

package main

import (
	"encoding/csv"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
)

// A step is a command on a page of the manual, and the output that the page shows for it.
type step struct{ command, shown string }

// stepsOf reads the console blocks of a page, in which a command follows "$ ".
func stepsOf(t *testing.T, path string) (steps []step) {
	t.Helper()
	page, err := os.ReadFile(filepath.Join("../..", path))
	processortest.Must(t, err)
	for _, block := range regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		for _, text := range regexp.MustCompile(`(?m)^\$ `).Split(block[1], -1)[1:] {
			command, shown, _ := strings.Cut(strings.ReplaceAll(text, "\\\n", ""), "\n")
			if strings.HasSuffix(shown, "\n\n") { // an empty line may part two commands
				shown = shown[:len(shown)-1]
			}
			steps = append(steps, step{command, shown})
		}
	}
	if len(steps) == 0 {
		t.Fatalf("%s has no command", path)
	}
	return steps
}

// pattern matches what the page shows. A line of "…" stands for any lines, "…" within a line for any
// part of it, and YYYY-MM-DD and NN for a day and a number that depend on when the command is run.
func (s step) pattern() string {
	inLine := strings.NewReplacer("…", ".*", "YYYY-MM-DD", `\d{4}-\d\d-\d\d`, "    NN", ` *\d+`)
	var pattern strings.Builder
	for line := range strings.Lines(s.shown) {
		if line == "…\n" {
			pattern.WriteString(`(?:.*\n)*`)
		} else {
			pattern.WriteString(inLine.Replace(regexp.QuoteMeta(line)))
		}
	}
	return `\A` + pattern.String() + `\z`
}

// run types the command into a shell, and returns what a terminal would show.
func (s step) run(t *testing.T, folder string, env ...string) string {
	t.Helper()
	shell := process.Command{Path: "sh", Args: []string{"-c", "exec 2>&1; " + s.command}, Dir: folder, Env: env}.Start(t)
	if exit := shell.Wait(); exit != exitDone || !regexp.MustCompile(s.pattern()).MatchString(shell.Output()) {
		t.Errorf("$ %s\nexits with %d and prints\n%s\nbut the page shows\n%s", s.command, exit, shell.Output(), s.shown)
	}
	return shell.Output()
}

// start leaves the command running, on free ports in place of those that the page has.
func (s step) start(t *testing.T, folder, natsAddress string) *process.Process {
	t.Helper()
	command := strings.ReplaceAll(s.command, "127.0.0.1:8080", "127.0.0.1:0")
	return process.Command{
		Path: "sh", Args: []string{"-c", "exec " + command + " >&2"}, Dir: folder,
		Env: []string{"FLOATBOOK_LISTEN=" + natsAddress, "TMPDIR=" + folder},
	}.Start(t)
}

func TestTheTutorialRunsAsItIsWritten(t *testing.T) {
	t.Parallel()
	folder, address := t.TempDir(), process.Address(t)
	var server *process.Process
	for _, step := range stepsOf(t, "docs/tutorial.md") {
		if strings.HasPrefix(step.command, "floatbook serve") {
			server = step.start(t, folder, address)
			server.Await(step.pattern())
		} else {
			step.run(t, folder, "NATS_URL=nats://"+address)
		}
	}
	if server == nil {
		t.Fatal("the tutorial does not go live")
	}
	if exit := server.Stop(); exit != exitDone {
		t.Errorf("serve exits with %d", exit)
	}
}

func TestTheREADMEGivesTheNextReviewInThreeCommandsAndOnTheConsole(t *testing.T) {
	t.Parallel()
	steps := stepsOf(t, "README.md")
	// The test binary stands in for the installed one.
	if len(steps) != 3 || steps[0].command != "go install ./cmd/floatbook" {
		t.Fatalf("want the installation and two more commands, got %q", steps)
	}
	folder := t.TempDir()
	steps[1].run(t, folder)
	steps[2].run(t, folder)

	table := step{steps[2].command + " --to 2024-09-23 --only changes --format csv 2>/dev/null", "…\n"}.run(t, folder)
	trades, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	processortest.Must(t, err)
	if len(trades) != 1+6 {
		t.Fatalf("want the six changes of the demo's September review, got\n%s", table)
	}
	page := firstPageOfTheConsole(t, folder)
	for _, trade := range trades[1:] {
		cell := func(column string) string { return regexp.QuoteMeta(trade[slices.Index(trades[0], column)]) }
		// A row of the page is one line, and a rounded figure has its cents in its title.
		row := `>` + cell("security") + `<.*title="` + cell("value") + `".*>` + cell("reasons") + `<`
		if !regexp.MustCompile(row).MatchString(strings.ReplaceAll(page, ",", "")) {
			t.Errorf("the console's first page has no row like %s", row)
		}
	}
}

// firstPageOfTheConsole runs the README's command for the browser.
func firstPageOfTheConsole(t *testing.T, folder string) string {
	t.Helper()
	readme, err := os.ReadFile("../../README.md")
	processortest.Must(t, err)
	command := regexp.MustCompile("floatbook demo --http [^`]+").Find(readme)
	if command == nil {
		t.Fatal("the README does not say how to open the console")
	}
	demo := step{command: string(command)}.start(t, folder, "127.0.0.1:0")
	defer demo.Stop()
	response, err := http.Get(demo.Await(`The console is at (\S+)\n`)[1])
	processortest.Must(t, err)
	page, err := io.ReadAll(response.Body)
	processortest.Must(t, err)
	processortest.Must(t, response.Body.Close())
	return string(page)
}

// These pages' examples read the repository's test data, and show only standard output.
func TestTheReferencePagesShowWhatTheirCommandsPrint(t *testing.T) {
	t.Parallel()
	testdata, err := filepath.Abs("../../testdata")
	processortest.Must(t, err)
	for _, page := range []string{"alerts", "flows", "ftse", "ftse-geis", "index-levels", "moex", "nifty", "topix"} {
		t.Run(page, func(t *testing.T) {
			folder := t.TempDir()
			processortest.Must(t, os.Symlink(testdata, filepath.Join(folder, "testdata")))
			for _, step := range stepsOf(t, "docs/"+page+".md") {
				step.command += " 2>/dev/null"
				step.run(t, folder)
			}
		})
	}
}
