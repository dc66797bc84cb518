//go:build unix

package deploy

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
)

var containers = flag.Bool("containers", false, "build the image, and run docker-compose.yml on a Docker engine")

// A project is docker-compose.yml under a name of its own, and with free ports in place of the published ones.
type project struct {
	t         *testing.T
	name      string
	override  string
	published map[string]string // by service
}

func newProject(t *testing.T) *project {
	if !*containers {
		t.Skip(`it builds an image and starts containers; run it with "make containers"`)
	}
	for _, need := range [][]string{{"info"}, {"compose", "version"}} {
		if out, err := exec.Command("docker", need...).CombinedOutput(); err != nil {
			t.Skipf("it needs a Docker engine with Compose, and \"docker %s\" fails: %v\n%s", strings.Join(need, " "), err, out)
		}
	}
	p := &project{t, fmt.Sprint("floatbook-test-", os.Getpid()), filepath.Join(t.TempDir(), "ports.yml"), map[string]string{}}
	override := "services:\n"
	for name, s := range readCompose(t).Services {
		p.published[name] = process.Address(t)
		override += fmt.Sprintf("  %s:\n    ports: !override [\"%s:%s\"]\n", name, p.published[name], strings.Split(s.Ports[0], ":")[2])
	}
	must(t, os.WriteFile(p.override, []byte(override), 0o600))
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(p.compose("logs", "--tail", "40"))
		}
		p.compose("down", "--volumes", "--rmi", "local", "--timeout", "5")
	})
	return p
}

func (p *project) docker(args ...string) string {
	p.t.Helper()
	out, err := exec.Command("docker", args...).CombinedOutput()
	if err != nil {
		p.t.Fatalf("docker %s: %v\n%s", strings.Join(args, " "), err, out)
	}
	return strings.TrimSpace(string(out))
}

func (p *project) compose(args ...string) string {
	p.t.Helper()
	return p.docker(append([]string{"compose", "-p", p.name, "-f", "../docker-compose.yml", "-f", p.override, "--profile", "cluster"}, args...)...)
}

func (p *project) container(service string) string { return p.name + "-" + service + "-1" }

// health is what a processor says of itself, which is an error unless it is ready.
func (p *project) health(service string) string {
	out, _ := exec.Command("docker", "exec", p.container(service), "floatbook", "health").CombinedOutput()
	return strings.TrimSpace(string(out))
}

func (p *project) await(what string, holds func() bool) {
	p.t.Helper()
	for deadline := time.Now().Add(5 * time.Minute); !holds(); time.Sleep(500 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (p *project) as(user string, servers ...string) client {
	var urls []string
	for _, name := range servers {
		urls = append(urls, "nats://"+p.published[name])
	}
	return client{strings.Join(urls, ","), user, user + "-on-loopback"}
}

func TestContainersKeepTheLogThroughARestart(t *testing.T) {
	p := newProject(t)
	p.compose("up", "--wait", "processor")
	const settings = "{{.Config.User}} {{.HostConfig.ReadonlyRootfs}} {{.State.Health.Status}}"
	if got := p.docker("inspect", "--format", settings, p.container("processor")); got != "65532:65532 true healthy" {
		t.Errorf("the user, read-only root and health are %s", got)
	}
	p.as("feed", "nats").register(t, "A")

	// New containers, on the same volumes.
	p.compose("down")
	p.compose("up", "--wait", "processor")
	p.as("feed", "nats").register(t, "B")
	expectEachOnce(t, p.as("subscriber", "nats"), 2)
	p.docker("exec", p.container("processor"), "floatbook", "verify")

	// As a client, the image asks the processor, and not its own empty volume.
	answer := p.docker("run", "--rm", "--network", p.name+"_default", "-e", "NATS_URL=nats://nats:4222",
		"-e", "NATS_USER=subscriber", "-e", "NATS_PASSWORD=subscriber-on-loopback", p.name+"-processor", "history", "--format", "csv")
	if !strings.Contains(answer, ",A,ftse-uk,0,0.5,") || !strings.Contains(answer, ",B,ftse-uk,0,0.5,") {
		t.Errorf("the image as a client printed %s", answer)
	}
}

func TestContainersLoseNothingAcrossPartitions(t *testing.T) {
	p := newProject(t)
	p.compose("up", "--wait", "processor-a", "processor-b")
	nodes := []string{"nats-1", "nats-2", "nats-3"}
	feed := startFeed(t, p.as("feed", nodes...))
	flowing := func(when string) {
		before := feed.acknowledged.Load()
		p.await("the feed "+when, func() bool { return feed.acknowledged.Load() >= before+3*feedBatch })
	}
	flowing("at the start")

	heal := p.cutOff("nats-1")
	flowing("without one node")
	heal()
	flowing("with that node back")
	p.awaitWhole(nodes)

	active, standby := p.roles()
	heal = p.cutOff(active, "nats-2")
	p.await("the standby to take over", func() bool { return p.health(standby) == "ready: active" })
	flowing("without the first processor")
	if said := p.health(active); strings.HasPrefix(said, "ready") {
		t.Errorf("the processor that is cut off with a minority says %q", said)
	}
	heal()
	p.roles()
	flowing("after the healing")

	count := feed.stop()
	expectEachOnce(t, p.as("subscriber", nodes...), count)
	hash := regexp.MustCompile(`[0-9a-f]{64}`)
	head := func(service string) string {
		return hash.FindString(p.docker("exec", p.container(service), "floatbook", "verify"))
	}
	p.await("both logs to have one hash", func() bool { return head(active) != "" && head(active) == head(standby) })
	t.Logf("%d events were acknowledged, and each has one notice", count)
}

// cutOff moves some services to a network of their own, where they reach each other and nothing else.
func (p *project) cutOff(services ...string) (heal func()) {
	mainland, island := p.name+"_default", p.name+"_island"
	p.docker("network", "create", "--internal", island)
	move := func(from, to string) {
		for _, service := range services {
			p.docker("network", "connect", "--alias", service, to, p.container(service))
			p.docker("network", "disconnect", from, p.container(service))
		}
	}
	move(mainland, island)
	healed := false
	heal = func() {
		if !healed {
			healed = true
			move(island, mainland)
			p.docker("network", "rm", island)
		}
	}
	p.t.Cleanup(heal)
	return heal
}

// awaitWhole waits until every node has caught up, so that the next cut leaves a majority.
func (p *project) awaitWhole(nodes []string) {
	for _, node := range nodes {
		p.await(node+" to catch up", func() bool {
			routes, err := exec.Command("docker", "exec", p.container(node), "sh", "-c",
				"wget -q -O /dev/null http://127.0.0.1:8222/healthz && wget -q -O - http://127.0.0.1:8222/routez").Output()
			return err == nil && strings.Count(string(routes), `"remote_name"`) >= len(nodes)-1
		})
	}
}

func (p *project) roles() (active, standby string) {
	active, standby = "processor-a", "processor-b"
	p.await("an active processor and a standby", func() bool {
		active, standby = standby, active
		return p.health(active) == "ready: active" && p.health(standby) == "ready: standby"
	})
	return active, standby
}

// expectEachOnce checks that the stream has one notice for each of so many securities, numbered without a gap, and no more.
func expectEachOnce(t *testing.T, subscriber client, count int) {
	t.Helper()
	watch := subscriber.start(t, "watch", "--from-start", "--count", fmt.Sprint(count), "--format", "json")
	if watch.Wait() != 0 {
		t.Fatal(watch.Log())
	}
	var securities []events.SecurityID
	for line := range strings.Lines(watch.Output()) {
		var notice events.Notice
		must(t, json.Unmarshal([]byte(line), &notice))
		securities = append(securities, notice.Subject)
		if notice.Data.Sequence != uint64(len(securities)) {
			t.Fatalf("notice %d has the sequence %d", len(securities), notice.Data.Sequence)
		}
	}
	slices.Sort(securities)
	if distinct := len(slices.Compact(securities)); distinct != count {
		t.Errorf("%d securities have a notice, want %d", distinct, count)
	}
	stream, err := subscriber.connect(t).JetStream.Stream(t.Context(), "FLOATBOOK_WEIGHTS")
	must(t, err)
	if held := stream.CachedInfo().State.Msgs; held != uint64(count) {
		t.Errorf("the stream holds %d notices, want %d", held, count)
	}
}
