//go:build unix

package replica_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

// durable gives a node the settings of the embedded server.
func durable(b *testing.B) []string {
	file := filepath.Join(b.TempDir(), "nats.conf")
	must(b, os.WriteFile(file, []byte("max_payload: 8MB\njetstream { sync_interval: always }\n"), 0o600))
	return []string{"-c", file}
}

// BenchmarkTakeover times the gap that a feed sees: from the fault to the outcome of an event sent after it.
func BenchmarkTakeover(b *testing.B) {
	revive := func(p *process.Process) *process.Process { return p.Restart().Ready() }
	ofActive := func(fault func(*process.Process)) func(*deployment) func() {
		return func(d *deployment) func() {
			active := d.active()
			fault(d.processors[active])
			return func() { d.processors[active] = revive(d.processors[active]) }
		}
	}
	ofNode := func(fault func(*process.Process)) func(*deployment) func() {
		return func(d *deployment) func() {
			node := d.nodes[d.awaitWhole()]
			fault(node.Process)
			return func() { node.Process = revive(node.Process) }
		}
	}
	kill, pause := (*process.Process).Kill, (*process.Process).Pause
	for _, c := range []struct {
		name  string
		fault func(*deployment) (mend func())
	}{
		{"active-stopped", ofActive(func(p *process.Process) { p.Stop() })},
		{"active-killed", ofActive(kill)},
		{"active-paused", ofActive(pause)},
		{"node-killed", ofNode(kill)},
		{"node-paused", ofNode(pause)},
		{"both-killed", func(d *deployment) func() {
			node, active := ofNode(kill)(d), ofActive(kill)(d)
			return func() { node(); active() }
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			d := deploy(b, 2, durable(b)...)
			l := startLoad(d)
			var gaps []time.Duration
			for b.Loop() {
				d.awaitWhole()
				l.awaitProgress("the repair")
				began := time.Now()
				mend := c.fault(d)
				l.awaitProgress("the fault")
				gaps = append(gaps, time.Since(began))
				mend()
			}
			l.finish()
			slices.Sort(gaps)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(gaps[len(gaps)/2].Seconds(), "median-s")
			b.ReportMetric(gaps[len(gaps)-1].Seconds(), "worst-s")
		})
	}
}

// BenchmarkThroughput publishes a thousand securities' prices, until each has its outcome. Every node syncs each message.
func BenchmarkThroughput(b *testing.B) {
	alone := func(b *testing.B, url string) *broker.Conn {
		process.Serve(b, "--clock", "events", "--data", b.TempDir(), "--server", url)
		return processortest.Connect(b, url)
	}
	for _, c := range []struct {
		name  string
		start func(*testing.B) *broker.Conn
	}{
		{"one-node", func(b *testing.B) *broker.Conn { return alone(b, process.StartNATS(b, durable(b)...).URL) }},
		{"three-nodes", func(b *testing.B) *broker.Conn { return alone(b, process.StartCluster(b, 3, durable(b)...).URL()) }},
		{"replicated-log", func(b *testing.B) *broker.Conn { return deploy(b, 1, durable(b)...).client }},
		{"with-standby", func(b *testing.B) *broker.Conn { return deploy(b, 2, durable(b)...).client }},
	} {
		b.Run(c.name, func(b *testing.B) {
			const securities, days = 1000, 50
			conn := c.start(b)
			publish(b, conn, securities, func(n int) string { return nth(10 * n) })
			day := time.Date(2024, time.June, 1, 0, 0, 0, 0, time.UTC)
			for ; b.Loop(); day = day.AddDate(0, 0, days) {
				publish(b, conn, securities*days, func(n int) string {
					at := day.AddDate(0, 0, n/securities)
					return fmt.Sprintf(`{"id":"%d-%04d","source":"prices","type":"price.closed","subject":"S%d","time":%q,"data":{"price":"%d.25","currency":"GBP"}}`,
						at.Unix(), n%securities, n%securities, at.Format(time.RFC3339), 1+n%997)
				})
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(b.N*securities*days)/b.Elapsed().Seconds(), "events/s")
		})
	}
}

func publish(b *testing.B, conn *broker.Conn, count int, event func(int) string) {
	report := func(_ feed.Place, outcome feed.Outcome) {
		if outcome.Status != feed.Accepted {
			b.Fatalf("%s: %s", outcome.Status, outcome.Message)
		}
	}
	must(b, feed.Publisher{Conn: conn, Patience: processortest.Deadline, Report: report}.Publish(b.Context(), func(yield func(feed.Item, error) bool) {
		for n := 0; n < count && yield(feed.Item{Text: []byte(event(n))}, nil); {
			n++
		}
	}))
}
