//go:build unix

package deploy

import (
	"context"
	"errors"
	"maps"
	"net"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
	"github.com/floatbook/floatbook/internal/transport/auth"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// Unquoted, NATS would take the beginning of these passwords for a number.
var passwords = []string{
	`PROCESSOR_PASSWORD="1k-processor"`, `OPERATOR_PASSWORD="1k-operator"`, `FEED_PASSWORD="1k-feed"`, `SUBSCRIBER_PASSWORD="1k-subscriber"`,
}

// A site is the URL of a server with access.conf, and a processor on it.
type site string

func (s site) as(user string) client { return client{string(s), user, "1k-" + user} }

func (s site) connect(t *testing.T, user string) *broker.Conn { return s.as(user).connect(t) }

func (c client) connect(t *testing.T) *broker.Conn {
	t.Helper()
	conn, err := broker.Connect(t.Context(), broker.Remote{URL: c.url, Credentials: broker.Credentials{User: c.user, Password: auth.Secret(c.password)}})
	must(t, err)
	t.Cleanup(conn.Close)
	return conn
}

func startSite(t *testing.T) site {
	address := process.Address(t)
	_, port, _ := net.SplitHostPort(address)
	server := process.NATSCommand(t, "-c", "nats.conf", "--port", port, "--store_dir", t.TempDir())
	server.Env = append(server.Env, passwords...)
	server.Start(t).Ready().Await("Listening for client connections on 127.0.0.1:")
	s := site("nats://" + address)
	s.as("processor").start(t, "serve", "--data", t.TempDir(), "--clock", "events").Ready()
	return s
}

func TestEachUserCanDoItsJob(t *testing.T) {
	t.Run("nats-server", func(t *testing.T) { doJobs(t, startSite(t)) })
	t.Run("embedded", func(t *testing.T) {
		address := process.Address(t)
		serve := process.Floatbook(t, "serve", "--data", t.TempDir(), "--clock", "events", "--listen", address, "--nats-config", "access.conf")
		serve.Env = append([]string{"NATS_USER=processor", "NATS_PASSWORD=1k-processor"}, passwords...)
		serve.Start(t).Ready()
		doJobs(t, site("nats://"+address))
	})
}

func doJobs(t *testing.T, s site) {
	feed, subscriber := s.as("feed"), s.as("subscriber")
	reader := s.connect(t, "subscriber")
	live, err := reader.SubscribeSync("floatbook.weights.>")
	must(t, errors.Join(err, reader.Flush()))
	watch := subscriber.start(t, "watch", "--security", "B", "--count", "1")
	watch.Await("Watching")

	feed.register(t, "A")
	feed.register(t, "B")
	if message, err := live.NextMsg(processortest.Deadline); err != nil || message.Subject != "floatbook.weights.ftse-uk.A" {
		t.Errorf("a plain subscription had %v, %v", message, err)
	}
	if watch.Wait() != 0 || !strings.Contains(watch.Output(), " B ") {
		t.Errorf("watch printed %s%s", watch.Output(), watch.Log())
	}
	subscriber.expect(t, 0, `"subject":"B"`, "watch", "--after", "1", "--count", "1", "--format", "json")
	subscriber.expect(t, 0, "B,ftse-uk,member,0.5,", "replay", "--as-of", "2024-01-03", "--format", "csv")
	readThroughAnOperatorsConsumer(t, s.connect(t, "operator"), reader)

	const denied = "lacks a permission"
	backup := filepath.Join(t.TempDir(), "backup")
	feed.expect(t, 1, denied, "watch")
	feed.expect(t, 1, denied, "replay", "--as-of", "2024-01-03")
	feed.expect(t, 1, denied, "backup", "--to", backup)
	subscriber.expect(t, 1, denied, "publish", "nats.conf")
	subscriber.expect(t, 1, denied, "backup", "--to", backup)
	s.as("operator").expect(t, 0, "", "backup", "--to", backup)
	client{url: string(s)}.expect(t, 1, "refused the credentials", "watch")
}

func TestAFeedHearsOfRejections(t *testing.T) {
	feed := startSite(t).connect(t, "feed")
	rejections, err := feed.SubscribeSync("floatbook.rejected")
	must(t, errors.Join(err, feed.Flush()))
	_, err = feed.JetStream.Publish(t.Context(), "floatbook.events.x", []byte("no event"))
	must(t, err)
	if message, err := rejections.NextMsg(processortest.Deadline); err != nil || !strings.Contains(string(message.Data), "no event") {
		t.Errorf("the feed had %v, %v", message, err)
	}
}

func TestASubscriberWatchesAStreamThatAllowsDirectReads(t *testing.T) {
	s := startSite(t)
	s.as("feed").register(t, "A")
	operator := s.connect(t, "operator")
	stream, err := operator.JetStream.Stream(t.Context(), "FLOATBOOK_WEIGHTS")
	must(t, err)
	config := stream.CachedInfo().Config
	config.AllowDirect = true
	_, err = operator.JetStream.UpdateStream(t.Context(), config)
	must(t, err)
	s.as("subscriber").expect(t, 0, `"subject":"A"`, "watch", "--from-start", "--count", "1", "--format", "json")
}

func readThroughAnOperatorsConsumer(t *testing.T, operator, subscriber *broker.Conn) {
	_, err := operator.JetStream.CreateConsumer(t.Context(), "FLOATBOOK_WEIGHTS", jetstream.ConsumerConfig{Durable: "risk"})
	must(t, err)
	consumer, err := subscriber.JetStream.Consumer(t.Context(), "FLOATBOOK_WEIGHTS", "risk")
	must(t, err)
	batch, err := consumer.Fetch(2, jetstream.FetchMaxWait(processortest.Deadline))
	must(t, err)
	var subjects string
	for message := range batch.Messages() {
		must(t, message.DoubleAck(t.Context()))
		subjects += message.Subject() + " "
	}
	if subjects != "floatbook.weights.ftse-uk.A floatbook.weights.ftse-uk.B " {
		t.Errorf("the consumer gave %q, %v", subjects, batch.Error())
	}
}

// ends returns the first and last sequence of each stream.
func ends(t *testing.T, operator *broker.Conn) map[string][2]uint64 {
	found := map[string][2]uint64{}
	streams := operator.JetStream.ListStreams(t.Context())
	for info := range streams.Info() {
		found[info.Config.Name] = [2]uint64{info.State.FirstSeq, info.State.LastSeq}
	}
	must(t, streams.Err())
	return found
}

func TestFeedsAndSubscribersCannotForgeOrDestroy(t *testing.T) {
	const notice = "floatbook.weights.ftse-uk.A"
	s := startSite(t)
	s.as("feed").register(t, "A")
	operator, feed, subscriber := s.connect(t, "operator"), s.connect(t, "feed"), s.connect(t, "subscriber")
	want := ends(t, operator)

	forbidden := []string{
		notice, "floatbook.shares.ftse-uk.A", "floatbook.segments.ftse-geis.A", "floatbook.rejected", "floatbook.outcomes.x", "_INBOX.x",
		"floatbook.log", "floatbook.processor", "floatbook.custody.x", "$KV.FLOATBOOK_LEASE.x", "$SRV.INFO",
		"$JS.API.STREAM.CREATE.X", "$JS.API.STREAM.MSG.GET.FLOATBOOK_LOG", "$JS.API.STREAM.MSG.GET.FLOATBOOK_EVENTS",
		"$JS.API.DIRECT.GET.FLOATBOOK_LOG", "$JS.API.DIRECT.GET.FLOATBOOK_EVENTS",
	}
	for stream := range want {
		for _, order := range []string{
			"STREAM.DELETE.*", "STREAM.PURGE.*", "STREAM.UPDATE.*", "STREAM.MSG.DELETE.*", "STREAM.SNAPSHOT.*", "STREAM.RESTORE.*",
			"CONSUMER.CREATE.*", "CONSUMER.CREATE.*.x", "CONSUMER.DURABLE.CREATE.*.x", "CONSUMER.DELETE.*.x",
		} {
			forbidden = append(forbidden, "$JS.API."+strings.Replace(order, "*", stream, 1))
		}
	}
	for conn, own := range map[*broker.Conn]string{feed: "floatbook.query.weights", subscriber: "floatbook.events.x"} {
		for _, subject := range append(forbidden, own) {
			trying, end := context.WithCancelCause(t.Context())
			conn.OnDenial(end)
			_, err := conn.RequestWithContext(trying, subject, nil)
			if cause := context.Cause(trying); !errors.Is(cause, broker.ErrDenied) || !strings.Contains(cause.Error(), subject) {
				t.Errorf("%s may publish on %s: %v, %v", conn.Opts.User, subject, err, cause)
			}
		}
	}

	// Each of these is allowed, and asks for its answer on a subject that a stream keeps.
	for _, reply := range []string{notice, "floatbook.rejected", "floatbook.events.x"} {
		must(t, feed.PublishRequest("floatbook.events.x", reply, []byte(registration("A"))))
		must(t, feed.PublishRequest("floatbook.progress", reply, nil))
		must(t, subscriber.PublishRequest("floatbook.query.weights", reply, []byte("{}")))
		must(t, subscriber.PublishRequest("$JS.API.STREAM.MSG.GET.FLOATBOOK_WEIGHTS", reply, []byte(`{"seq":1}`)))
	}
	must(t, errors.Join(feed.Flush(), subscriber.Flush()))
	rollup := &nats.Msg{Subject: "floatbook.events.x", Header: nats.Header{"Nats-Rollup": {"all"}}}
	if _, err := feed.JetStream.PublishMsg(t.Context(), rollup); err == nil {
		t.Error("a feed may replace the stream of events with one message")
	}
	s.as("feed").register(t, "B") // and so the answers above have been sent

	want["FLOATBOOK_EVENTS"], want["FLOATBOOK_WEIGHTS"], want["FLOATBOOK_SHARES"] = [2]uint64{1, 5}, [2]uint64{1, 2}, [2]uint64{1, 2}
	if got := ends(t, operator); !maps.Equal(got, want) {
		t.Errorf("the streams hold %v, want %v", got, want)
	}

	// From inside the processor's account the same request does reach the stream, which is why there are three.
	must(t, operator.PublishRequest("floatbook.events.x", notice, []byte(registration("A"))))
	processortest.Eventually(t, "the reply in the stream", func() bool { return ends(t, operator)["FLOATBOOK_WEIGHTS"][1] == 3 })
	// So does a push consumer, which is why subscribers create none.
	_, err := operator.JetStream.CreatePushConsumer(t.Context(), "FLOATBOOK_SHARES", jetstream.ConsumerConfig{DeliverSubject: "floatbook.rejected", AckPolicy: jetstream.AckNonePolicy})
	must(t, err)
	processortest.Eventually(t, "the delivery in the stream", func() bool { return ends(t, operator)["FLOATBOOK_REJECTED"][1] > 0 })
}
