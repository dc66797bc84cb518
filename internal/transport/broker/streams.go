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
// A stream that is already there keeps its settings. Taken is the last message that the log has taken.
func (c *Conn) EnsureStreams(ctx context.Context, log string, taken Position) error {
	for _, config := range streamConfigs() {
		if err := c.ensure(ctx, config, log, taken); err != nil {
			return c.streamFault(config.Name, err)
		}
	}
	return nil
}

// ErrUnmarked says that a stream must be made or marked again, as [Conn.EnsureStreams] does.
var ErrUnmarked = errors.New("has been deleted, or an update has wiped its metadata")

// CheckMarks returns ErrUnmarked for the first stream that is missing, or is not marked as the given log's.
func (c *Conn) CheckMarks(ctx context.Context, log string) error {
	for _, config := range streamConfigs() {
		owner, err := c.owner(ctx, Stream(config.Name))
		if err != nil {
			return err
		}
		if owner != log {
			return fmt.Errorf("stream %s %w", config.Name, ErrUnmarked)
		}
	}
	return nil
}

// streamNames lists every stream, a cluster's too.
func streamNames() (names []Stream) {
	for _, config := range streamConfigs() {
		names = append(names, Stream(config.Name))
	}
	return append(names, LogStream)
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
	switch code := errorCode(err); {
	case err == nil:
		return nil
	case !c.Clustered() && (errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled)):
		return ErrNoJetStream
	case code == codeMaxBytesRequired:
		return unfit("this account requires max_bytes on each stream, and %s has yet to be made; give serve a size for each with --max-stream-mib", name)
	case code == codeMaxBytesExceeded || code == codeNoStorage:
		return unfit("there is no room for stream %s; lower --max-stream-mib, or raise the account's or the server's limit of storage", name)
	case code == codeMaxStreams:
		return unfit("this account may have no more streams, and %s has yet to be made; raise its max_streams", name)
	case code == codeNoPlacement:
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

func (c *Conn) ensure(ctx context.Context, wanted jetstream.StreamConfig, log string, taken Position) error {
	marks := map[string]string{ownerKey: log, identityKey: rand.Text()}
	maps.Copy(marks, wanted.Metadata)
	stream, err := c.JetStream.Stream(ctx, wanted.Name)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		wanted.Metadata = marks
		wanted.MaxBytes = c.MaxStreamBytes
		return c.withReplicas(func(replicas int) error {
			wanted.Replicas = replicas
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
	// An operator's update replaces the metadata too. The stream gets back the identity under which the log knows it.
	if Stream(config.Name) == EventsStream {
		same, err := isSameStream(ctx, stream, taken)
		if err != nil {
			return err
		}
		if same {
			marks[identityKey] = taken.Stream
		}
	}
	if config.Metadata == nil {
		config.Metadata = map[string]string{}
	}
	maps.Copy(config.Metadata, marks)
	_, err = c.JetStream.UpdateStream(ctx, config)
	return err
}
