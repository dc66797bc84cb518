package query_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

var must = processortest.Must

// served is a real processor under the events clock, answering over NATS and HTTP.
type served struct {
	*processortest.Processor
	url string
}

func serve(t *testing.T) served {
	t.Helper()
	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock})
	server, err := query.Start(p.Conn().Conn, viewsOf(p))
	must(t, err)
	t.Cleanup(server.Stop)
	return served{p, overHTTP(t, server)}
}

func viewsOf(p *processortest.Processor) query.SourceFunc {
	return func() (replay.Source, func(), error) {
		view := p.View()
		return view, func() { _ = view.Close() }, nil
	}
}

func fixed(log replay.Source) query.SourceFunc {
	return func() (replay.Source, func(), error) { return log, func() {}, nil }
}

func overHTTP(t *testing.T, server *query.Server) (url string) {
	web := httptest.NewServer(server)
	t.Cleanup(web.Close)
	return web.URL
}

func fetch(t *testing.T, method, url, body string) (status int, header http.Header, text []byte) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	must(t, err)
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer func() { _ = response.Body.Close() }()
	text, err = io.ReadAll(response.Body)
	must(t, err)
	return response.StatusCode, response.Header, text
}

func logOf(t *testing.T, lines ...string) replay.Records {
	t.Helper()
	settings, err := projections.NewSettings(nil)
	must(t, err)
	log, _, err := scenario.ReadFile(strings.NewReader(strings.Join(lines, "\n")), settings, time.Now())
	must(t, err)
	return log
}

// event writes an event that became public at noon, with the id by which answers name it.
func event(id, day, kind, subject, data string) string {
	return fmt.Sprintf(`{"source":"test","id":%q,"time":"%sT12:00:00Z","type":%q,"subject":%q,"data":{%s}}`, id, day, kind, subject, data)
}

func registration(subject, data string) string {
	return event(subject, "2024-01-02", "security.registered", subject, `"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":1000,`+data)
}

func clock(day string) string { return event("clock "+day, day, "clock.advanced", "", "") }

func day(t *testing.T, text string) calendar.Day {
	t.Helper()
	parsed, err := calendar.ParseDay(text)
	must(t, err)
	return parsed
}

func viewOf(t *testing.T, knownAt string, restated bool) query.ReadOptions {
	t.Helper()
	view := query.ReadOptions{Restated: restated}
	if knownAt != "" {
		must(t, view.KnownAt.UnmarshalText([]byte(knownAt)))
	}
	return view
}

func encoded[T any](t *testing.T, value T) string {
	t.Helper()
	text, err := json.Marshal(value)
	must(t, err)
	return string(text)
}

func weightsIn(answer *replay.Weights) string {
	var rows []string
	for _, row := range answer.Rows {
		rows = append(rows, fmt.Sprint(row.Security, " ", row.Weight))
	}
	return strings.Join(rows, ", ")
}

func wantLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	if got, want := strings.Join(got, "\n"), strings.Join(want, "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
