//go:build unix

// Package deploy tests the NATS configurations and docker-compose.yml: as plain processes on loopback, and in containers.
package deploy

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
)

func TestMain(m *testing.M) { process.Main(m) }

var must = processortest.Must

// A client runs commands as one NATS user.
type client struct{ url, user, password string }

func (c client) start(t *testing.T, args ...string) *process.Process {
	t.Helper()
	command := process.Floatbook(t, args...)
	command.Env = []string{"NATS_URL=" + c.url, "NATS_USER=" + c.user, "NATS_PASSWORD=" + c.password}
	return command.Start(t)
}

func (c client) expect(t *testing.T, exit int, text string, args ...string) {
	t.Helper()
	p := c.start(t, args...)
	if got := p.Wait(); got != exit || !strings.Contains(p.Output()+p.Log(), text) {
		t.Fatalf("%s as %s: exit %d, want %d and %q\n%s%s", args, c.user, got, exit, text, p.Output(), p.Log())
	}
}

// registration returns an event that gives one notice on each topic: the security enters with a weight of 0.5.
func registration(id string) string {
	return fmt.Sprintf(`{"id":%q,"source":"s","type":"security.registered","subject":%[1]q,"time":"2024-01-02T09:00:00Z",`+
		`"data":{"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":100,"free_float":"0.5"}}`, id)
}

func (c client) register(t *testing.T, id string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "events.jsonl")
	must(t, os.WriteFile(path, []byte(registration(id)), 0o600))
	// After a failover the event may be sent twice, and is then a duplicate.
	c.expect(t, 0, "1 event: 1 ", "publish", "--wait", processortest.Deadline.String(), path)
}
