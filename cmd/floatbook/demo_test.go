package main

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/processor/processortest"
)

func TestTheDemoStaysUpToShowTheConsole(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	ctx, interrupt := context.WithTimeout(t.Context(), processortest.Deadline)
	defer interrupt()
	reader, writer := io.Pipe()
	exit := make(chan int, 1)
	go func() {
		exit <- run(ctx, []string{"demo", "--http", "127.0.0.1:0"}, nil, writer, writer)
		_ = writer.Close()
	}()
	var story string
	for lines := bufio.NewScanner(reader); !strings.Contains(story, "Ctrl-C") && lines.Scan(); {
		story += lines.Text() + "\n"
	}
	go func() { _, _ = io.Copy(io.Discard, reader) }()
	told := regexp.MustCompile(`(?s)The console is at (\S+).*echo '(.*)' \| floatbook (publish [^\n]*)`).FindStringSubmatch(story)
	if told == nil {
		t.Fatalf("the demo does not say how to go on:\n%s", story)
	}

	if got := run(ctx, strings.Fields(told[3]), strings.NewReader(told[2]), io.Discard, io.Discard); got != exitDone {
		t.Errorf("%s: exit %d", told[3], got)
	}
	response, err := http.Get(told[1] + "/?q=MINECO&format=csv")
	processortest.Must(t, err)
	weights, err := io.ReadAll(response.Body)
	processortest.Must(t, err)
	processortest.Must(t, response.Body.Close())
	if !strings.Contains(string(weights), "\nMINECO,ftse-uk,deleted,0,") {
		t.Errorf("the September review has not deleted MINECO:\n%s", weights)
	}

	interrupt()
	if got := <-exit; got != exitDone {
		t.Errorf("exit %d after an interrupt", got)
	}
	if left, err := os.ReadDir(temporary); err != nil || len(left) > 0 {
		t.Errorf("the demo left %v behind (%v)", left, err)
	}
}
