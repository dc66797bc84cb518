//go:build unix

package main

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
	"github.com/floatbook/floatbook/internal/transport/auth"
	"github.com/floatbook/floatbook/internal/transport/auth/authtest"
)

func TestAProtectedProcessor(t *testing.T) {
	const natsToken, httpToken = "hunter2-for-nats", "hunter2-for-http"
	folder, web, certificate := t.TempDir(), process.Address(t), authtest.Certificate(t, "127.0.0.1")
	environment := []string{"FLOATBOOK_HTTP=" + web, "FLOATBOOK_HTTP_CERT=" + certificate.CertFile, "NATS_CA=" + certificate.CertFile}
	start := func(token string, args ...string) *process.Process {
		command := process.Floatbook(t, args...)
		command.Env = append([]string{"NATS_TOKEN=" + token, "FLOATBOOK_HTTP_TOKEN=" + httpToken}, environment...)
		return command.Start(t)
	}
	expect := func(token string, exit int, text string, args ...string) {
		t.Helper()
		p := start(token, args...)
		if got, said := p.Wait(), p.Output()+p.Log(); got != exit || !strings.Contains(said, text) || strings.Contains(said, "hunter") {
			t.Errorf("%s: exit %d, want %d and %q\n%s", args, got, exit, text, said)
		}
	}
	expect("", exitFailed, "no processor answers", "health")
	serving := start(natsToken, "serve", "--data", folder, "--clock", "events", "--log-level", "debug", "--listen", ":0",
		"--listen-cert", certificate.CertFile, "--listen-key", certificate.KeyFile, "--http-key", certificate.KeyFile)
	url := serving.Await(`\tready\t.*"url": "(tls://[^"]+)"`)[1]
	expect("", exitDone, "ready: single\n", "health")
	expect("", exitDone, "healthy\n", "health", "--live")

	file := filepath.Join(t.TempDir(), "events.jsonl")
	processortest.Must(t, os.WriteFile(file, []byte(registered("A", "02")+registered("B", "02")+registered("A", "02")+"{oops\n"), 0o600))
	expect("", exitFailed, "refused the credentials", "publish", "--server", url, file)
	expect("", exitFailed, "refused the credentials", "publish", "--server", strings.Replace(url, "://", "://hunter3@", 1), file)
	expect(natsToken, exitFailed, "2 accepted, 1 duplicate, 1 rejected", "publish", "--server", url, file)
	expect(natsToken, exitDone, "B,ftse-uk,member,0.5,", "replay", "--data", folder, "--as-of", "2024-01-02", "--format", "csv")
	expect("hunter3", exitFailed, "refused the credentials", "replay", "--data", folder, "--as-of", "2024-01-02")

	trust, err := auth.Pinned(certificate.CertFile)
	processortest.Must(t, err)
	client := &http.Client{Transport: &http.Transport{TLSClientConfig: trust, DisableKeepAlives: true}}
	get := func(password, path string, status int) string {
		t.Helper()
		response, err := client.Get("https://:" + password + "@" + web + path)
		processortest.Must(t, err)
		defer response.Body.Close() //nolint:errcheck // it was only read
		body, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode != status {
			t.Errorf("%s: %s, %v; want %d", path, response.Status, err, status)
		}
		return string(body)
	}
	get("hunter3", "/v1/openapi.json", http.StatusUnauthorized)
	get(httpToken, "/v1/openapi.json", http.StatusOK)
	metrics := get(httpToken, "/metrics", http.StatusOK)
	for _, series := range []string{
		`events_total{status="accepted"} 2`, `events_total{status="rejected"} 1`, `rejections_total{code="broken-json"} 1`,
		`notices_total{topic="weights"} 2`, `lag_messages 0`, `ready 1`, `role{role="single"} 1`, `role{role="standby"} 0`,
		`log_records 4`,                  // the settings, two events and a rejection
		`log_clock_seconds 1.704186e+09`, // 2024-01-02T09:00:00Z
	} {
		if !strings.Contains(metrics, "\nfloatbook_"+series+"\n") {
			t.Errorf("the metrics lack %s", series)
		}
	}
	if !strings.Contains(metrics, "\nfloatbook_append_seconds_count ") || strings.Contains(metrics, "\nfloatbook_append_seconds_count 0") {
		t.Error("no append was timed")
	}

	address, err := os.ReadFile(filepath.Join(folder, "server.json"))
	processortest.Must(t, err)
	if exit := serving.Stop(); exit != exitDone || !strings.Contains(serving.Log(), "\tstopped") {
		t.Errorf("serve ended with %d", exit)
	}
	if strings.Contains(serving.Log()+string(address)+metrics, "hunter") {
		t.Errorf("a secret shows in:\n%s%s", serving.Log(), address)
	}
}

func TestAnOutsideServersPasswordDoesNotShow(t *testing.T) {
	server, folder := process.StartNATS(t, "--user", "me", "--pass", "hunter2"), t.TempDir()
	serving := process.Serve(t, "--data", folder, "--log-level", "debug", "--server", strings.Replace(server.URL, "://", "://me:hunter2@", 1))
	address, err := os.ReadFile(filepath.Join(folder, "server.json"))
	processortest.Must(t, err)
	server.Kill()
	serving.Await("not taking events")
	serving.Stop()
	if shown := serving.Log() + string(address); strings.Contains(shown, "hunter") || !strings.Contains(string(address), server.URL) {
		t.Error(shown)
	}
}
