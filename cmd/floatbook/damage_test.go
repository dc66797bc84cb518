package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/testkit/scenario"
)

func TestADamagedTableIsNamedWithTheWayOut(t *testing.T) {
	for _, command := range []string{"history", "log", "verify", "serve --listen 127.0.0.1:0"} {
		folder := t.TempDir()
		if err := os.CopyFS(folder, os.DirFS(scenario.Testdata("logs", "format-1"))); err != nil {
			t.Fatal(err)
		}
		tables, _ := filepath.Glob(filepath.Join(folder, "log", "*.sst"))
		for _, path := range tables {
			table, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			table[len(table)/3] ^= 1
			if err := os.WriteFile(path, table, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		var out bytes.Buffer
		exit := run(t.Context(), append(strings.Fields(command), "--data", folder), nil, &out, &out)
		if said := out.String(); exit != exitFailed || !strings.Contains(said, "damaged on the disk") || !strings.Contains(said, "floatbook restore") {
			t.Errorf("%s: exit %d, and it said %s", command, exit, said)
		}
	}
}
