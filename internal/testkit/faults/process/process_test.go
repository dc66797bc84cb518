//go:build unix

package process_test

import (
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
)

func TestAClusterReplicates(t *testing.T) {
	conn := processortest.Connect(t, process.StartCluster(t, 3).URL())
	processortest.Eventually(t, "a stream on all three", func() bool {
		_, err := conn.JetStream.CreateStream(t.Context(), jetstream.StreamConfig{Name: "S", Replicas: 3})
		return err == nil
	})
}
