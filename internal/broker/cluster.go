package broker

import (
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// clusterLimit bounds a request to a cluster. One that was on its way to a node that has gone is never answered.
const clusterLimit = 2 * time.Second

// brisk makes a client leave a silent node within seconds, which is worth it only where there are others.
func brisk() []nats.Option {
	return []nats.Option{
		nats.PingInterval(time.Second), nats.MaxPingsOutstanding(3),
		nats.FlusherTimeout(3 * time.Second), nats.ReconnectOnFlusherError(),
	}
}

// Clustered reports whether the server is a node of a cluster.
func (c *Conn) Clustered() bool {
	return c.Opts.ReconnectOnFlusherError || c.ConnectedClusterName() != ""
}

// Impatient returns the same connection, on which requests to a cluster soon give up. Its user must try again.
func (c *Conn) Impatient() (*Conn, error) {
	if !c.Clustered() {
		return c, nil
	}
	js, err := jetstream.New(c.Conn, jetstream.WithDefaultTimeout(clusterLimit), jetstream.WithPublishAsyncTimeout(2*clusterLimit))
	impatient := *c
	impatient.JetStream = js
	return &impatient, err
}
