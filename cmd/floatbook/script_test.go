package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(isolated{m}, map[string]func(){"floatbook": main})
}

// isolated runs the tests without the settings that could point them at somebody's real server or folder.
type isolated struct{ *testing.M }

func (m isolated) Run() int {
	for _, setting := range os.Environ() {
		name, _, _ := strings.Cut(setting, "=")
		if strings.HasPrefix(name, "NATS_") || strings.HasPrefix(name, "FLOATBOOK_") && !strings.HasPrefix(name, "FLOATBOOK_TEST_") {
			_ = os.Unsetenv(name) // it fails only for a name that cannot be set
		}
	}
	return m.M.Run()
}

// TestScripts runs the command line as a user does. $TESTDATA is the repository's testdata folder.
func TestScripts(t *testing.T) {
	testdata, err := filepath.Abs("../../testdata")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/scripts",
		Setup: func(env *testscript.Env) error {
			env.Setenv("TESTDATA", testdata)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits runs a program and checks its exit code: "exits 2 floatbook --nonsense".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got, want := "exit status 0", "exit status "+args[0]
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		got = err.Error()
	}
	if got != want {
		ts.Fatalf("got %s, want %s", got, want)
	}
}
