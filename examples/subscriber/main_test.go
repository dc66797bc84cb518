package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
)

// A transcript ends a run once it has some number of lines.
type transcript struct {
	lines []string
	want  int
	end   context.CancelFunc
}

func (tr *transcript) Write(line []byte) (int, error) {
	if tr.lines = append(tr.lines, string(line)); len(tr.lines) >= tr.want {
		tr.end()
	}
	return len(line), nil
}

func TestASubscriberThatWasAwayResumesWithoutAGap(t *testing.T) {
	s := scenario.Named("ftse-headroom")
	text, err := os.ReadFile(s.Events())
	processortest.Must(t, err)
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock})
	path, heard := filepath.Join(t.TempDir(), "book.json"), &transcript{}
	catchUp := func() {
		ctx, cancel := context.WithTimeout(t.Context(), processortest.Deadline)
		defer cancel()
		heard.want, heard.end = len(p.Notices(events.Weights)), cancel
		if heard.want <= len(heard.lines) {
			t.Fatal("there is nothing to catch up on")
		}
		if err := run(ctx, p.URL(), path, heard); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
	}
	p.Publish(lines[:len(lines)/2]...)
	catchUp()
	p.Publish(lines[len(lines)/2:]...)
	p = p.Restart()
	catchUp()

	for i, line := range heard.lines {
		if !strings.HasPrefix(line, fmt.Sprint(i+1, " ")) {
			t.Fatalf("line %d is %s", i+1, line)
		}
	}
	b, err := load(path)
	processortest.Must(t, err)
	want := map[string]string{}
	for _, row := range s.Want(t) {
		cells := strings.Split(row, ",")
		want[cells[2]+" "+cells[1]] = cells[3]
	}
	if fmt.Sprint(b.Weights) != fmt.Sprint(want) {
		t.Errorf("the subscriber has\n%v\nwant\n%v", b.Weights, want)
	}
}
