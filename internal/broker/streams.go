package broker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
)

// A Stream is the name of a JetStream stream.
type Stream string

// The streams beside those of the topics.
const (
	EventsStream   Stream = "FLOATBOOK_EVENTS"
	RejectedStream Stream = "FLOATBOOK_REJECTED"
)

// TopicStream returns the stream of a topic's notices.
func TopicStream(topic events.Topic) Stream {
	return Stream("FLOATBOOK_" + strings.ToUpper(string(topic)))
}

// Keys of a stream's metadata.
const (
	ownerKey    = "floatbook_log"
	identityKey = "floatbook_stream" // new whenever the stream is created
)

// ErrOtherLog says that the streams were filled by a processor with another log.
var ErrOtherLog = errors.New("belongs to another log; serve it from its own data folder, or give this folder a NATS server or account of its own")

// EnsureStreams creates the streams that are missing, and marks them all as the given log's.
// A stream that is already there keeps its settings.
func (c *Conn) EnsureStreams(ctx context.Context, log string) error {
	wanted := []jetstream.StreamConfig{streamConfig(EventsStream, EventsPrefix+">", "Events from feeds")}
	for _, topic := range events.Topics() {
		wanted = append(wanted, streamConfig(TopicStream(topic), root+string(topic)+".>", "Notices of changes to "+string(topic)))
	}
	for _, config := range append(wanted, streamConfig(RejectedStream, RejectedSubject, "Rejected events")) {
		err := c.ensure(ctx, config, log)
		if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) {
			return errors.New("the NATS server has no JetStream; start it with --jetstream")
		}
		if err != nil {
			return fmt.Errorf("stream %s: %w", config.Name, err)
		}
	}
	return nil
}

// Stream looks a stream up. It refuses the word of a replica that has no leader, which may be out of date.
func (c *Conn) Stream(ctx context.Context, name Stream) (jetstream.Stream, error) {
	stream, err := c.JetStream.Stream(ctx, string(name))
	if err != nil {
		return nil, err
	}
	if group := stream.CachedInfo().Cluster; group != nil && group.Leader == "" && len(group.Replicas) > 0 {
		return nil, fmt.Errorf("stream %s has no leader; most of its NATS nodes must be running", name)
	}
	return stream, nil
}

func streamConfig(name Stream, subject, description string) jetstream.StreamConfig {
	return jetstream.StreamConfig{
		Name:        string(name),
		Description: description,
		Subjects:    []string{subject},
		Storage:     jetstream.FileStorage,
		Discard:     jetstream.DiscardNew, // at a limit, refuse a message rather than drop one unread
	}
}

func (c *Conn) ensure(ctx context.Context, config jetstream.StreamConfig, log string) error {
	save := c.JetStream.CreateStream
	switch stream, err := c.JetStream.Stream(ctx, config.Name); {
	case err == nil:
		config, save = stream.CachedInfo().Config, c.JetStream.UpdateStream
	case !errors.Is(err, jetstream.ErrStreamNotFound):
		return err
	}
	switch config.Metadata[ownerKey] {
	case log:
		return nil
	case "":
	default:
		return ErrOtherLog
	}
	if config.Metadata == nil {
		config.Metadata = map[string]string{}
	}
	config.Metadata[ownerKey], config.Metadata[identityKey] = log, rand.Text()
	_, err := save(ctx, config)
	return err
}
