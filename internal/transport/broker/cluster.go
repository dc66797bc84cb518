package broker

import (
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// clusterLimit bounds a request to a cluster. One that was on its way to a node that has gone is never answered.
const clusterLimit = 2 * time.Second

// failoverOptions makes a client leave a silent node within seconds, which is worth it only where there are others.
func failoverOptions() []nats.Option {
	return []nats.Option{
		nats.PingInterval(time.Second), nats.MaxPingsOutstanding(3),
		nats.FlusherTimeout(3 * time.Second), nats.ReconnectOnFlusherError(),
	}
}

// Clustered reports whether the server is a node of a cluster.
func (c *Conn) Clustered() bool {
	return c.Opts.ReconnectOnFlusherError || c.ConnectedClusterName() != ""
}

// WithShortTimeouts returns the same connection, on which requests to a cluster soon give up. Its user must try again.
func (c *Conn) WithShortTimeouts() (*Conn, error) {
	if !c.Clustered() {
		return c, nil
	}
	js, err := jetstream.New(c.Conn, jetstream.WithDefaultTimeout(clusterLimit), jetstream.WithPublishAsyncTimeout(2*clusterLimit))
	if err != nil {
		return c, err
	}
	short := *c
	short.JetStream = js
	return &short, nil
}

// withReplicas makes something with three replicas on a cluster, and otherwise with one.
func (c *Conn) withReplicas(create func(replicas int) error) error {
	if c.Clustered() {
		// A server can have a cluster's name, as a leaf node does, and a JetStream of its own.
		if err := create(3); errorCode(err) != codeNotClustered {
			return err
		}
	}
	return create(1)
}

// heartbeat is how often an idle consumer shows that its node is there.
func (c *Conn) heartbeat() jetstream.PullHeartbeat {
	if c.Clustered() {
		return jetstream.PullHeartbeat(time.Second)
	}
	return jetstream.PullHeartbeat(consumerHeartbeat)
}

// CheckGone returns an error if a message is reported missing from a stream that has no gaps.
// A leader that has just woken from a pause can report that wrongly.
func CheckGone(info *jetstream.StreamInfo, at uint64) error {
	if info.State.NumDeleted > 0 {
		return nil
	}
	return fmt.Errorf("stream %s had message %d a moment ago", info.Config.Name, at)
}
