package broker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"strings"
	"time"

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

// ErrNoJetStream says that the server keeps no streams.
var ErrNoJetStream = errors.New("the NATS server has no JetStream; start it with --jetstream")

// Identity tells a stream from one that was made under the same name before or after it.
func Identity(info *jetstream.StreamInfo) string { return info.Config.Metadata[identityKey] }

// EnsureStreams creates the streams that are missing, and marks them all as the given log's.
// A stream that is already there keeps its settings.
func (c *Conn) EnsureStreams(ctx context.Context, log string) error {
	for _, config := range streamConfigs() {
		if err := c.ensure(ctx, config, log); err != nil {
			return c.streamFault(config.Name, err)
		}
	}
	return nil
}

func streamConfigs() []jetstream.StreamConfig {
	feeds := streamConfig(EventsStream, EventsPrefix+">", "Events from feeds")
	// Identity lives in the log. A server that starts reads back the whole window, so it is the shortest allowed.
	feeds.Duplicates = 100 * time.Millisecond
	configs := []jetstream.StreamConfig{feeds}
	for _, topic := range events.Topics() {
		notices := streamConfig(TopicStream(topic), root+string(topic)+".>", "Notices of changes to "+string(topic))
		notices.AllowAtomicPublish = true // a server before 2.12 passes over this
		configs = append(configs, notices)
	}
	return append(configs, streamConfig(RejectedStream, RejectedSubject, "Rejected events"))
}

func (c *Conn) streamFault(name string, err error) error {
	const noPlacement = 10005
	refusal, refused := errors.AsType[*jetstream.APIError](err)
	switch {
	case err == nil:
		return nil
	case !c.Clustered() && (errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled)):
		return ErrNoJetStream
	case refused && refusal.ErrorCode == noPlacement:
		return fmt.Errorf("stream %s needs three NATS nodes with JetStream; start them all: %w", name, err)
	}
	return fmt.Errorf("stream %s: %w", name, err)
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

func (c *Conn) ensure(ctx context.Context, wanted jetstream.StreamConfig, log string) error {
	marks := map[string]string{ownerKey: log, identityKey: rand.Text()}
	maps.Copy(marks, wanted.Metadata)
	stream, err := c.JetStream.Stream(ctx, wanted.Name)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return c.withReplicas(func(replicas int) error {
			wanted.Metadata, wanted.Replicas = marks, replicas
			_, err := c.JetStream.CreateStream(ctx, wanted)
			return err
		})
	}
	if err != nil {
		return err
	}
	config := stream.CachedInfo().Config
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
	maps.Copy(config.Metadata, marks)
	_, err = c.JetStream.UpdateStream(ctx, config)
	return err
}
