//go:build unix

package replica_test

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

func TestMain(m *testing.M) { process.Main(m) }

// A deployment is three NATS nodes and some processors, each a process of its own.
type deployment struct {
	t          testing.TB
	nodes      process.Cluster
	client     *broker.Conn
	processors []*process.Process
	folders    []string
}

func deploy(t testing.TB, processors int, nodeArgs ...string) *deployment {
	return deployOn(t, process.StartCluster(t, 3, nodeArgs...), processors)
}

func deployOn(t testing.TB, nodes process.Cluster, processors int) *deployment {
	d := &deployment{t: t, nodes: nodes, client: processortest.Connect(t, nodes.URL())}
	for range processors {
		d.add(nodes.URL()) // all at once, as a compose file starts them
	}
	for _, p := range d.processors {
		p.Ready()
	}
	return d
}

// add starts a processor on an empty folder.
func (d *deployment) add(servers string) *process.Process {
	folder := d.t.TempDir()
	p := process.Floatbook(d.t, "serve", "--cluster", "--clock", "events", "--data", folder, "--server", servers).Start(d.t)
	d.processors, d.folders = append(d.processors, p), append(d.folders, folder)
	return p
}

var roles = regexp.MustCompile(`\t(active|standing by)\t`)

func isActive(p *process.Process) bool {
	said := roles.FindAllStringSubmatch(p.Log(), -1)
	return !p.Exited() && len(said) > 0 && said[len(said)-1][1] == "active"
}

// active waits until just one processor says that it is active, and returns its index.
func (d *deployment) active() (index int) {
	processortest.Eventually(d.t, "one active processor", func() bool {
		index = slices.IndexFunc(d.processors, isActive)
		return index >= 0 && !slices.ContainsFunc(d.processors[index+1:], isActive)
	})
	return index
}

// awaitWhole waits until every stream has three replicas that are up to date, and returns the node that leads the log's.
func (d *deployment) awaitWhole() (leader int) {
	streams := []broker.Stream{broker.LogStream, broker.EventsStream, broker.RejectedStream, "FLOATBOOK_WEIGHTS", "FLOATBOOK_SHARES", "FLOATBOOK_SEGMENTS", "KV_" + broker.LeaseBucket}
	for _, name := range slices.Backward(streams) {
		processortest.Eventually(d.t, "three replicas of "+string(name), func() bool {
			info := d.info(name)
			if info == nil {
				return false
			}
			group := info.Cluster
			leader = int(group.Leader[1] - '0')
			return len(group.Replicas) == 2 && !slices.ContainsFunc(group.Replicas, func(peer *jetstream.PeerInfo) bool { return !peer.Current })
		})
	}
	return leader
}

// info returns nil if the stream's leader does not answer.
func (d *deployment) info(name broker.Stream) *jetstream.StreamInfo {
	ctx, cancel := context.WithTimeout(d.t.Context(), 2*time.Second)
	defer cancel()
	stream, err := d.client.Stream(ctx, name)
	if err != nil || stream.CachedInfo().Cluster.Leader == "" {
		return nil
	}
	return stream.CachedInfo()
}

func (d *deployment) messages(channel eventlog.Channel) uint64 {
	if info := d.info(broker.Stream("FLOATBOOK_" + strings.ToUpper(string(channel)))); info != nil {
		return info.State.Msgs
	}
	return 0
}
