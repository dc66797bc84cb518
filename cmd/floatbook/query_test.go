package main

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

func TestEveryOriginGivesTheSameAnswers(t *testing.T) {
	answer := func(args ...string) string {
		t.Helper()
		ctx, cancel := context.WithTimeout(t.Context(), processortest.Deadline)
		defer cancel()
		var out, errOut bytes.Buffer
		if exit := run(ctx, args, nil, &out, &errOut); exit != exitDone || strings.Count(out.String(), "\n") == 0 {
			t.Errorf("%s: exit %d\n%s%s", args, exit, &out, &errOut)
		}
		return out.String() + errOut.String()
	}
	file, folder, whatIf := scenario.Named("ftse-headroom").Events(), t.TempDir(), filepath.Join(t.TempDir(), "if.jsonl")
	processortest.Must(t, os.WriteFile(whatIf, []byte(
		`{"source":"me","id":"1","type":"fol.changed","subject":"TRANCHES","time":"2024-05-01T09:00:00Z","data":{"limit":"30%"}}`), 0o600))
	queries := [][]string{
		{"replay", "--as-of", "2024-09-23", "--format", "csv"},
		{"replay", "--as-of", "2030-01-02", "--restated", "--format", "json"},
		{"history", "--security", "SIX-MONTHS", "--from", "2024-02-01"},
		{"explain", "FOL-CUT", "--as-of", "2024-07-12"},
		{"explain", "SIX-MONTHS", "--as-of", "2024-08-01", "--known-at", "2024-08-01T12:00:00Z"},
		{"explain", "TRANCHES", "--as-of", "2025-01-01", "--all"},
		{"explain", "NOT-UK", "--as-of", "2024-06-24", "--format", "json"},
		{"upcoming", "--known-at", "2024-06-10"},
		{"diff", "--base-known-at", "2024-04-30", "--known-at", "2024-04-30", "--with", whatIf},
		{"upcoming", "--known-at", "2024-06-10", "--with-security", "TRANCHES", "--with-fol", "30%", "--headroom-margin", "8%"},
		{"search", "cut"},
		{"log", "--type", "fol.changed"},
		{"log", "--after", "5", "--limit", "3", "--format", "table"},
	}
	want := make([]string, len(queries))
	for i, args := range queries {
		want[i] = answer(append(args, "--events", file)...)
	}
	check := func(origin ...string) {
		t.Helper()
		for i, args := range queries {
			if got := answer(append(args, origin...)...); got != want[i] {
				t.Errorf("%s %s gives\n%s\nwant\n%s", args, origin, got, want[i])
			}
		}
	}

	serving, interrupt := context.WithCancel(t.Context())
	served := make(chan int)
	go func() {
		served <- run(serving, []string{"serve", "--data", folder, "--listen", "127.0.0.1:0", "--clock", "events"}, nil, io.Discard, io.Discard)
	}()
	var address broker.Address
	processortest.Eventually(t, "the address", func() bool {
		address, _ = broker.ReadAddress(folder)
		return address.URL != ""
	})
	answer("publish", "--sort", file, "--server", address.URL)
	check("--server", address.URL)
	check("--data", folder) // which is locked

	interrupt()
	<-served
	check("--data", folder)
}
