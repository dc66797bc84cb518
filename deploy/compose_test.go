//go:build unix

package deploy

import (
	"bytes"
	"maps"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"go.yaml.in/yaml/v3"

	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
)

// A service has the keys of the Compose specification that the file uses. Any other fails the reading.
type service struct {
	Image, Build, Restart             string
	Command, Profiles, Ports, Volumes []string
	Environment                       map[string]string
	DependsOn                         map[string]struct{ Condition string } `yaml:"depends_on"`
	Healthcheck                       struct {
		Test              []string
		Interval, Timeout string
		StartPeriod       string `yaml:"start_period"`
	}
	Tmpfs           []string
	ReadOnly        bool     `yaml:"read_only"`
	CapDrop         []string `yaml:"cap_drop"`
	SecurityOpt     []string `yaml:"security_opt"`
	StopGracePeriod string   `yaml:"stop_grace_period"`
}

type composeFile struct {
	Name       string
	Services   map[string]service
	Volumes    map[string]*struct{}
	Extensions map[string]yaml.Node `yaml:",inline"`
}

// readCompose reads the file as Compose does when no variable is set.
func readCompose(t *testing.T) (file composeFile) {
	text, err := os.ReadFile("../docker-compose.yml")
	must(t, err)
	decoder := yaml.NewDecoder(bytes.NewReader(regexp.MustCompile(`\$\{\w+:-([^}]*)\}`).ReplaceAll(text, []byte("$1"))))
	decoder.KnownFields(true)
	must(t, decoder.Decode(&file))
	return file
}

func TestComposeFileIsSound(t *testing.T) {
	file := readCompose(t)
	for key := range file.Extensions {
		if !strings.HasPrefix(key, "x-") {
			t.Errorf("%s is not a key of Compose", key)
		}
	}
	users := map[string]int{}
	for name, s := range file.Services {
		if s.Build == "" && s.Image != "nats:"+server.VERSION+"-alpine" {
			t.Errorf("%s is %s, but the configuration is tested on NATS %s", name, s.Image, server.VERSION)
		}
		for _, port := range s.Ports {
			outside := port[:strings.LastIndex(port, ":")]
			users[outside]++
			if !strings.HasPrefix(port, "127.0.0.1:") || users[outside] > 1 {
				t.Errorf("%s publishes %s, which is taken or beyond loopback", name, port)
			}
		}
		volume, _ := strings.CutSuffix(s.Volumes[len(s.Volumes)-1], ":/data")
		users[volume]++
		if _, declared := file.Volumes[volume]; !declared || users[volume] > 1 {
			t.Errorf("%s has no volume of its own for /data", name)
		}
		for needed, how := range s.DependsOn {
			if other, found := file.Services[needed]; !found || how.Condition != "service_healthy" || !slices.Equal(other.Profiles, s.Profiles) {
				t.Errorf("%s cannot wait for the health of %s", name, needed)
			}
		}
	}
}

// A stack stands in for Docker. Each container's ports become ports of loopback, and its volumes folders.
type stack struct {
	t         *testing.T
	services  map[string]service
	volumes   string
	addresses map[string]string
	running   map[string]*process.Process
}

func up(t *testing.T, names ...string) *stack {
	s := &stack{t, readCompose(t).Services, t.TempDir(), map[string]string{}, map[string]*process.Process{}}
	s.up(names)
	return s
}

func (s *stack) up(names []string) {
	names = slices.DeleteFunc(names, func(name string) bool { return s.running[name] != nil })
	for _, name := range names {
		s.up(slices.Sorted(maps.Keys(s.services[name].DependsOn)))
		s.running[name] = s.command(name, s.services[name].Command).Start(s.t)
	}
	for _, name := range names {
		processortest.Eventually(s.t, "the health of "+name, func() bool { return s.healthy(name) })
	}
}

func (s *stack) address(name, port string) string {
	if s.addresses[name+":"+port] == "" {
		s.addresses[name+":"+port] = process.Address(s.t)
	}
	return s.addresses[name+":"+port]
}

var place = regexp.MustCompile(`([a-z0-9.-]+):(\d{4})\b`)

// translate turns a word of a container's command line or environment into the same for a plain process.
func (s *stack) translate(name, word string) string {
	for _, volume := range s.services[name].Volumes {
		parts := strings.Split(volume, ":")
		if rest, inside := strings.CutPrefix(word, parts[1]); inside && strings.HasPrefix(parts[0], "./") {
			return "../" + parts[0] + rest
		} else if inside {
			return filepath.Join(s.volumes, parts[0], rest)
		}
	}
	if regexp.MustCompile(`^\d{4}$`).MatchString(word) {
		_, port, _ := net.SplitHostPort(s.address(name, word))
		return port
	}
	return place.ReplaceAllStringFunc(strings.ReplaceAll(word, "0.0.0.0", "127.0.0.1"), func(found string) string {
		host, port, _ := net.SplitHostPort(found)
		if host == "127.0.0.1" {
			host = name
		}
		return s.address(host, port)
	})
}

func (s *stack) command(name string, words []string) process.Command {
	command := process.NATSCommand(s.t)
	if s.services[name].Build != "" {
		command = process.Floatbook(s.t)
	}
	for _, word := range words {
		command.Args = append(command.Args, s.translate(name, word))
	}
	for key, value := range s.services[name].Environment {
		command.Env = append(command.Env, key+"="+s.translate(name, value))
	}
	return command
}

func (s *stack) healthy(name string) bool {
	if s.running[name].Exited() {
		s.t.Fatalf("%s has ended", name)
	}
	test := s.services[name].Healthcheck.Test
	if test[1] == "floatbook" {
		return s.command(name, test[2:]).Start(s.t).Wait() == 0
	}
	response, err := http.Get(s.translate(name, test[len(test)-1]))
	return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
}

// as returns a client of the ports that the named servers publish.
func (s *stack) as(user string, servers ...string) client {
	var urls []string
	for _, name := range servers {
		urls = append(urls, "nats://"+s.address(name, strings.Split(s.services[name].Ports[0], ":")[2]))
	}
	return client{strings.Join(urls, ","), user, user + "-on-loopback"}
}

func (s *stack) stop(name string) {
	if p := s.running[name]; p.Stop() != 0 || strings.Contains(p.Log(), "-on-loopback") {
		s.t.Errorf("%s did not stop cleanly, or logged a secret:\n%s", name, p.Log())
	}
}

func TestComposeRunsAsPlainProcesses(t *testing.T) {
	s := up(t, "processor")
	s.as("feed", "nats").register(t, "A")
	s.as("subscriber", "nats").expect(t, 0, `"subject":"A"`, "watch", "--from-start", "--count", "1", "--format", "json")

	// As by "docker compose exec processor floatbook verify".
	if verify := s.command("processor", []string{"verify"}).Start(t); verify.Wait() != 0 {
		t.Errorf("verify: %s", verify.Log())
	}
	s.stop("processor")
	s.stop("nats")
}

func TestComposeClusterRunsAsPlainProcesses(t *testing.T) {
	s := up(t, "processor-a", "processor-b")
	nodes := []string{"nats-1", "nats-2", "nats-3"}
	feed, subscriber := s.as("feed", nodes...), s.as("subscriber", nodes...)
	watch := subscriber.start(t, "watch", "--from-start", "--security", "B", "--count", "1")
	feed.register(t, "A")

	active, standby := "processor-a", "processor-b"
	says := func(name, role string) bool {
		health := s.command(name, []string{"health"}).Start(t)
		return health.Wait() == 0 && health.Output() == "ready: "+role+"\n"
	}
	processortest.Eventually(t, "an active processor and a standby", func() bool {
		active, standby = standby, active
		return says(active, "active") && says(standby, "standby")
	})
	s.stop(active)
	feed.register(t, "B")
	if watch.Wait() != 0 || !strings.Contains(watch.Output(), " B ") {
		t.Errorf("watch printed %s%s", watch.Output(), watch.Log())
	}
	s.stop(standby)
}
