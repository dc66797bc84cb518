//go:build unix

package process

import (
	"flag"
	"fmt"
	"net"
	"os"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/floatbook/floatbook/internal/processor/processortest"
)

// natsRole makes a test binary nats-server, of the version in go.mod, so that none need be installed.
const natsRole = "FLOATBOOK_TEST_AS_NATS_SERVER"

func init() {
	if os.Getenv(natsRole) == "" {
		return
	}
	if err := runNATS(os.Args[1:]); err != nil {
		server.PrintAndDie(err.Error())
	}
	os.Exit(0)
}

func runNATS(args []string) error {
	flags := flag.NewFlagSet("nats-server", flag.ExitOnError)
	options, err := server.ConfigureOptions(flags, args, server.PrintServerAndExit, flags.Usage, server.PrintTLSHelpAndDie)
	if err != nil || options.CheckConfig {
		return err
	}
	running, err := server.NewServer(options)
	if err != nil {
		return err
	}
	running.ConfigureLogger()
	running.Start()
	running.WaitForShutdown()
	return nil
}

// NATSCommand returns a command line of nats-server, with exactly these arguments.
func NATSCommand(t testing.TB, args ...string) Command {
	t.Helper()
	self, err := os.Executable()
	processortest.Must(t, err)
	return Command{Path: self, Args: args, Env: []string{natsRole + "=1"}, Ready: "Server is ready"}
}

// A NATS is a server with JetStream. To restart it on its port and store: n.Process = n.Restart().Ready().
type NATS struct {
	*Process
	URL   string
	Store string
}

// StartNATS runs a server on a new store, and waits until it is ready.
// Further arguments, such as "-c" and a file, cannot move its clients' port or its store.
func StartNATS(t testing.TB, args ...string) *NATS {
	t.Helper()
	address, store := Address(t), t.TempDir()
	host, port, _ := net.SplitHostPort(address)
	command := NATSCommand(t, append(args, "--addr", host, "--port", port, "--jetstream", "--store_dir", store)...)
	return &NATS{command.Start(t).Ready(), "nats://" + address, store}
}

// A Cluster is servers that replicate JetStream. They are named n0, n1 and so on, by their index.
type Cluster []*NATS

// StartCluster runs servers, each with the further arguments, and waits until they have a leader.
func StartCluster(t testing.TB, size int, args ...string) Cluster {
	t.Helper()
	routes := make([]string, size)
	for i := range routes {
		routes[i] = "nats://" + Address(t)
	}
	cluster := make(Cluster, size)
	for i, route := range routes {
		cluster[i] = StartNATS(t, append([]string{"--server_name", fmt.Sprint("n", i),
			"--cluster_name", "floatbook", "--cluster", route, "--routes", strings.Join(routes, ",")}, args...)...)
	}
	for _, member := range cluster {
		member.Await(`new metadata leader|is new JetStream cluster metadata leader`)
	}
	return cluster
}

// URL names every server, for --server.
func (c Cluster) URL() string {
	urls := make([]string, len(c))
	for i, member := range c {
		urls[i] = member.URL
	}
	return strings.Join(urls, ",")
}
