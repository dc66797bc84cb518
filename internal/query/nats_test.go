package query_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/micro"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/replay"
)

const smallMessage = 8 << 10

// smallNATS has two processors answer from a log, on a server with small messages. The reader may only ask.
func smallNATS(t *testing.T, log replay.Source) (reader, operator *nats.Conn) {
	t.Helper()
	s, err := server.NewServer(&server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true, MaxPayload: smallMessage, Users: []*server.User{
		{Username: "operator", Password: "secret"},
		{Username: "reader", Password: "secret", Permissions: &server.Permissions{
			Publish:   &server.SubjectPermission{Allow: []string{"floatbook.query.>"}},
			Subscribe: &server.SubjectPermission{Allow: []string{"_INBOX.>"}},
		}},
	}})
	must(t, err)
	s.Start()
	t.Cleanup(s.Shutdown)
	if !s.ReadyForConnections(processortest.Deadline) {
		t.Fatal("NATS did not start")
	}
	connect := func(user string) *nats.Conn {
		conn, err := nats.Connect(s.ClientURL(), nats.UserInfo(user, "secret"), nats.Timeout(processortest.Deadline))
		must(t, err)
		t.Cleanup(conn.Close)
		return conn
	}
	for range 2 {
		answerer, err := query.Start(connect("operator"), fixed(log))
		must(t, err)
		t.Cleanup(answerer.Stop)
	}
	return connect("reader"), connect("operator")
}

func TestAReaderGetsAnAnswerOfManyMessages(t *testing.T) {
	var lines, want []string
	for i := range 300 {
		lines = append(lines, registration(fmt.Sprintf("S%03d", i), fmt.Sprintf(`"name":"台灣積體電路製造","free_float":"0.%d1"`, 200+i)))
		want = append(want, fmt.Sprintf("S%03d 0.%d1", i, 200+i))
	}
	reader, _ := smallNATS(t, logOf(t, lines...))
	for range 5 { // either processor may answer, and each page must come from the one that did
		answer, err := query.Weights.Over(t.Context(), reader, query.DayRequest{})
		must(t, err)
		wantLines(t, strings.Split(weightsIn(answer), ", "), want...)
		if text := encoded(t, answer); len(text) < 5*smallMessage || strings.Count(text, "台灣積體電路製造") != len(want) {
			t.Fatalf("the answer has %d bytes, or a name was cut", len(text))
		}
	}

	// The protocol as any client follows it.
	first, err := reader.Request("floatbook.query.weights", nil, processortest.Deadline)
	must(t, err)
	for _, wantCode := range []string{"", "404"} {
		page, err := reader.Request(first.Header.Get("Floatbook-Next"), nil, processortest.Deadline)
		must(t, err)
		if got := page.Header.Get(micro.ErrorCodeHeader); got != wantCode {
			t.Errorf("a page can be had once: got code %q, want %q", got, wantCode)
		}
	}

	many := query.Selection{Securities: slices.Repeat([]events.SecurityID{"S000"}, smallMessage)}
	if _, err := query.Weights.Over(t.Context(), reader, query.DayRequest{Scope: query.Scope{Selection: many}}); err == nil || query.ErrorOf(err).Code != query.TooLarge {
		t.Errorf("got %v", err)
	}
}

func TestAFailureOverNATSHasAStatusAndWords(t *testing.T) {
	reader, _ := smallNATS(t, logOf(t, mistakes...))
	for request, want := range map[string]string{
		`{"securities":["late"]}`:   `404 no-answer security "late" is unknown`,
		`{"as_of":"2020-01-01"}`:    `404 no-answer there is no data`,
		`{"knownat":"2024-01-01"}`:  `400 bad-request the request cannot be read: unknown field "knownat"`,
		`{"restated":"yes"}`:        `400 bad-request the request has a JSON string where it cannot, at "restated"`,
		`{} {}`:                     `400 bad-request the request goes on after its end`,
		`{"methodologies":["uk"]}`:  `400 bad-request methodology "uk" is not known`,
		`{"parameters":{"a.b":[]}}`: `400 bad-request`,
	} {
		reply, err := reader.Request("floatbook.query.weights", []byte(request), processortest.Deadline)
		must(t, err)
		var failure query.Error
		must(t, json.Unmarshal(reply.Data, &failure))
		if got := fmt.Sprint(reply.Header.Get(micro.ErrorCodeHeader), " ", failure.Code, " ", failure.Message); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s, want %s", request, got, want)
		}
	}
}

func TestNoAnswerGoesToTheProcessorsOwnSubjects(t *testing.T) {
	reader, operator := smallNATS(t, logOf(t, mistakes...))
	heard, err := operator.SubscribeSync("floatbook.weights.>")
	must(t, err)
	must(t, operator.Flush())
	for range 10 {
		must(t, reader.PublishRequest("floatbook.query.weights", "floatbook.weights.ftse-uk.LATE", nil))
	}
	for range 10 { // by now both processors have long since answered anything that they took
		_, err = query.Weights.Over(t.Context(), reader, query.DayRequest{})
		must(t, err)
	}
	must(t, operator.Flush())
	if n, _, _ := heard.Pending(); n > 0 {
		t.Errorf("%d answers were published as notices", n)
	}
}
