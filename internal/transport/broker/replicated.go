package broker

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
)

// What the processors of a cluster share.
const (
	LogStream   Stream = "FLOATBOOK_LOG"
	LogSubject         = root + "log"
	LeaseBucket        = "FLOATBOOK_LEASE"

	seedKey = "floatbook_seed"
	// bucketBytes is far more than a lease needs. It is set because an account may require a limit.
	bucketBytes = 1 << 20
)

// ErrReplicated says that a processor which would not replicate its commits has met a cluster's streams.
var ErrReplicated = fmt.Errorf("these streams are a cluster's; start with --cluster or, to go back to one processor, stop them all and delete stream %s", LogStream)

// CheckUnreplicated returns ErrReplicated if there is a replicated log.
func (c *Conn) CheckUnreplicated(ctx context.Context) error {
	owner, err := c.owner(ctx, LogStream)
	if owner != "" {
		return ErrReplicated
	}
	return err
}

func (c *Conn) owner(ctx context.Context, name Stream) (string, error) {
	stream, err := c.JetStream.Stream(ctx, string(name))
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return "", nil
	}
	if err != nil {
		return "", c.streamFault(string(name), err)
	}
	return stream.CachedInfo().Config.Metadata[ownerKey], nil
}

// JoinLog returns the id of the cluster's log. If there is none yet it makes the stream for the given one, which has so many records.
func (c *Conn) JoinLog(ctx context.Context, log string, records events.Seq) (string, error) {
	// In this order, for a new cluster makes the log's stream first.
	served, err := c.owner(ctx, EventsStream)
	if err != nil {
		return "", err
	}
	switch owner, err := c.owner(ctx, LogStream); {
	case owner != "" || err != nil:
		return owner, err
	case served != "" && served != log:
		return "", c.streamFault(string(EventsStream), ErrOtherLog)
	}
	config := streamConfig(LogStream, LogSubject, "The log's commits, for standby processors")
	config.Metadata = map[string]string{seedKey: strconv.FormatUint(uint64(records), 10)}
	return log, c.streamFault(config.Name, c.ensure(ctx, config, log, Position{}))
}

// Seed returns the number of records that was given to [Conn.JoinLog] when it made the stream.
func Seed(info *jetstream.StreamInfo) events.Seq {
	records, _ := strconv.ParseUint(info.Config.Metadata[seedKey], 10, 64)
	return events.Seq(records)
}

// RoomIn returns the size of the largest body that a stream takes.
func (c *Conn) RoomIn(info *jetstream.StreamInfo) int {
	const ownHeaders = 384 // the most that the processor puts on a message, with numbers of 20 digits
	room := max(c.Room(), headerRoom)
	if limit := int(info.Config.MaxMsgSize); limit > 0 {
		return min(room, max(limit, leastMessageSize)-ownHeaders)
	}
	return room
}

// EnsureBucket returns a key-value bucket, which it makes if need be.
func (c *Conn) EnsureBucket(ctx context.Context, name string, life time.Duration) (bucket jetstream.KeyValue, err error) {
	if bucket, err = c.JetStream.KeyValue(ctx, name); errors.Is(err, jetstream.ErrBucketNotFound) {
		err = c.withReplicas(func(replicas int) (err error) {
			bucket, err = c.JetStream.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: name, TTL: life, Replicas: replicas, MaxBytes: bucketBytes})
			return err
		})
	}
	if err != nil {
		return nil, fmt.Errorf("bucket %s: %w", name, err)
	}
	return bucket, nil
}

// RaiseReplicas gives three replicas to the streams that were made with fewer, as before a server became a cluster.
func (c *Conn) RaiseReplicas(ctx context.Context) error {
	for _, wanted := range append(streamConfigs(), jetstream.StreamConfig{Name: string(LogStream)}, jetstream.StreamConfig{Name: "KV_" + LeaseBucket}) {
		stream, err := c.JetStream.Stream(ctx, wanted.Name)
		if err == nil {
			config := stream.CachedInfo().Config
			err = c.withReplicas(func(replicas int) (err error) {
				if config.Replicas < replicas {
					config.Replicas = replicas
					_, err = c.JetStream.UpdateStream(ctx, config)
				}
				return err
			})
		}
		if err != nil {
			return c.streamFault(wanted.Name, err)
		}
	}
	return nil
}
