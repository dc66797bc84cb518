package broker

import (
	"strings"
	"testing"
	"time"

	"go.uber.org/zap"
	"pgregory.net/rapid"
)

func TestEscape(t *testing.T) {
	for id, want := range map[string]string{
		"0050": "0050", "BT.A": "BT%2EA", "RELIANCE EQ": "RELIANCE%20EQ", "*": "%2A", ">": "%3E", "5%+": "5%25%2B", "台": "%E5%8F%B0",
	} {
		if got := Escape(id); got != want {
			t.Errorf("Escape(%q) = %q, want %q", id, got, want)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		id := string(rapid.SliceOf(rapid.Byte()).Draw(t, "id"))
		token := Escape(id)
		if back, err := Unescape(token); err != nil || back != id || strings.ContainsAny(token, ".*> \t\r\n") {
			t.Fatalf("%q became %q and then %q, %v", id, token, back, err)
		}
	})
}

func TestARemoteIsPrintedWithoutSecrets(t *testing.T) {
	for url, want := range map[string]string{
		"nats://a:4222":                       "nats://a:4222",
		"nats://me:secret@a:4222":             "nats://a:4222",
		"secret@a":                            "a",
		"tls://me:se@cret@a,tls://secret@b,c": "tls://a,tls://b,c",
		"nats://me:se,cret@a":                 "a",
	} {
		if got := (Remote{URL: url}).String(); got != want {
			t.Errorf("%s is printed as %s, want %s", url, got, want)
		}
	}
}

func TestAConsumerFindsItsPlaceInTheStreamAsItIs(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	server, err := Embed(t.TempDir(), ":0", zap.NewNop())
	must(err)
	defer server.Stop()
	conn, err := server.Connect()
	must(err)
	defer conn.Close()
	must(conn.EnsureStreams(t.Context(), "log", Position{}))
	next := func(after Position) Position {
		consumer, err := conn.OpenConsumer(t.Context(), after)
		must(err)
		defer consumer.Close()
		delivery, err := consumer.Next(t.Context())
		must(err)
		return delivery.Position
	}
	publish := func() {
		time.Sleep(time.Millisecond) // so that no two have one stamp
		_, err := conn.JetStream.Publish(t.Context(), EventsPrefix+"x", nil)
		must(err)
	}
	publish()
	publish()
	publish()
	first := next(Position{})
	for name, c := range map[string]struct {
		after Position
		want  uint64
	}{
		"as it was":                   {first, 2},
		"made again":                  {Position{Stream: "an earlier one", Sequence: 2, Time: first.Time}, 1},
		"marked again":                {Position{Stream: "an earlier mark", Sequence: 1, Time: first.Time}, 2},
		"its end lost and used again": {Position{Stream: first.Stream, Sequence: 5, Time: first.Time}, 2},
	} {
		if got := next(c.after).Sequence; got != c.want {
			t.Errorf("%s: read message %d, want %d", name, got, c.want)
		}
	}
}
