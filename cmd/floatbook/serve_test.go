package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"regexp"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

func registered(id, day string) string {
	return `{"id":"` + id + `","source":"s","type":"security.registered","subject":"` + id + `","time":"2024-01-` + day + `T09:00:00Z",` +
		`"data":{"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":100,"free_float":"0.5"}}` + "\n"
}

func TestServePublishAndWatch(t *testing.T) {
	folder := t.TempDir()
	serving, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var logged bytes.Buffer
	served := make(chan int, 1)
	go func() {
		served <- run(serving, []string{"serve", "--data", folder, "--listen", "127.0.0.1:0", "--clock", "events"}, nil, io.Discard, &logged)
	}()
	var address broker.Address
	processortest.Eventually(t, "the address", func() bool {
		address, _ = broker.ReadAddress(folder)
		return address.URL != ""
	})
	t.Setenv("NATS_URL", address.URL)

	expect := func(command, stdin string, exit int, stdout, stderr string) {
		t.Helper()
		ctx, cancel := context.WithTimeout(t.Context(), processortest.Deadline)
		defer cancel()
		var out, errOut bytes.Buffer
		got := run(ctx, strings.Fields(command), strings.NewReader(stdin), &out, &errOut)
		if got != exit || !regexp.MustCompile(stdout).Match(out.Bytes()) || !regexp.MustCompile(stderr).Match(errOut.Bytes()) {
			t.Errorf("%s: exit %d\n%s%s", command, got, &out, &errOut)
		}
	}
	expect("publish --sort -", registered("B", "03")+registered("BT.A", "02"), exitDone, `^2 events: 2 accepted\n$`, `^$`)
	expect("publish -", registered("B", "03")+"{oops\n"+registered("C", "02"), exitFailed,
		`^3 events: 1 accepted, 1 duplicate, 1 rejected\n$`, `^stdin:2: broken-json: .*\nwarning: 1 event came late .* at stdin:3;`)
	expect("publish -", "security,limit\nA,49%\n", exitFailed, `^$`, `^floatbook: stdin: this is a table;`)
	expect("watch --from-start --count 2", "", exitDone, `\n +1 .* BT\.A +ftse-uk +0% +50% +2024-01-02 .*\n +2 .* B +ftse-uk`, ``)
	expect("watch --from-start --count 1 --security B --format json", "", exitDone, `^\{.*"subject":"B".*"sequence":2,.*\}\n$`, `^$`)
	expect("watch --after 2 --count 1 --format json", "", exitDone, `^\{.*"subject":"C".*\}\n$`, `^$`)

	interrupt()
	if exit := <-served; exit != exitDone || !strings.Contains(logged.String(), address.URL) {
		t.Errorf("serve: exit %d\n%s", exit, &logged)
	}
	if _, err := broker.ReadAddress(folder); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the address outlived the processor: %v", err)
	}
}
