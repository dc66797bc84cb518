package httpserver

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"go.uber.org/zap"
)

const token = "0123456789abcdef"

func TestItIsHealthyThroughoutAndReadyOnlyWhileServing(t *testing.T) {
	says := func(text string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, text) }
	}
	server, err := Listen(Options{Address: ":0", Token: token}, says("series"), zap.NewNop())
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	expect := func(path, token string, status int, text string) {
		t.Helper()
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, server.URL+path, nil)
		request.Header.Set("Authorization", "Bearer "+token)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close() //nolint:errcheck // it was only read
		if body, _ := io.ReadAll(response.Body); response.StatusCode != status || !strings.Contains(string(body), text) {
			t.Errorf("%s: %d %s; want %d %s", path, response.StatusCode, body, status, text)
		}
	}
	always := func() {
		t.Helper()
		expect("/healthz", "", 200, "healthy")
		expect("/metrics", token, 200, "series")
		for _, path := range []string{"/metrics", "/", "/v1/weights", "/healthz/../metrics", "/healthz/x"} {
			expect(path, "", 401, "unauthorized")
		}
	}
	always()
	expect("/readyz", "", 503, "not ready: starting")
	expect("/v1/weights", token, 503, "is starting")

	server.Serve(Routes{says("weights"), func() (string, bool) { return "catching up", false }})
	always()
	expect("/readyz", "", 503, "not ready: catching up")
	server.Serve(Routes{says("weights"), func() (string, bool) { return "standby", true }})
	expect("/readyz", "", 200, "ready: standby")
	expect("/v1/weights", token, 200, "weights")

	server.Suspend("stopping")
	always()
	expect("/readyz", "", 503, "not ready: stopping")
}

func TestCloseEndsAStreamThatWouldGoOnForEver(t *testing.T) {
	server, err := Listen(Options{Address: ":0"}, nil, zap.NewNop())
	if err != nil {
		t.Fatal(err)
	}
	server.Serve(Routes{Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
		_, _ = io.WriteString(w, "goodbye")
	})})
	response, err := http.Get(server.URL)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close() //nolint:errcheck // it was only read
	server.Close()
	if body, err := io.ReadAll(response.Body); err != nil || string(body) != "goodbye" {
		t.Errorf("the stream ended with %q, %v", body, err)
	}
}

func TestBeyondLoopbackItNeedsAToken(t *testing.T) {
	if err := (Options{Address: "0.0.0.0:8080"}).Check(); err == nil {
		t.Error("it would listen with no token")
	}
	if err := (Options{Address: "0.0.0.0:8080", Token: token}).Check(); err != nil {
		t.Error(err)
	}
}
