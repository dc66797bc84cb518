package broker

import (
	"errors"
	"fmt"
	"net"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"go.uber.org/zap"
)

// DefaultListen is where the embedded server listens unless told otherwise.
const DefaultListen = "127.0.0.1:4222"

const (
	embeddedPayload = 8 << 20 // room for the largest event, and for saying why a larger one is refused
	startLimit      = 10 * time.Minute
)

// An Embedded is a NATS server with JetStream inside this process.
type Embedded struct {
	server *server.Server
	listen string
	faults chan error
}

// ParseListen reads HOST:PORT. No host means loopback, and port 0 any free port.
func ParseListen(listen string) (host string, port int, err error) {
	host, digits, err := net.SplitHostPort(listen)
	number, portErr := strconv.ParseUint(digits, 10, 16)
	if err != nil || portErr != nil {
		return "", 0, fmt.Errorf("%q is not an address to listen on; write HOST:PORT, such as %s", listen, DefaultListen)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return host, int(number), nil
}

// Embed starts a server that keeps its streams in store. It takes no client
// from outside until [Embedded.Listen], so that the streams can be made first.
func Embed(store, listen string, logger *zap.Logger) (*Embedded, error) {
	host, port, err := ParseListen(listen)
	if err != nil {
		return nil, err
	}
	if port == 0 {
		port = server.RANDOM_PORT
	}
	inner, err := server.NewServer(&server.Options{
		ServerName: "floatbook",
		Host:       host,
		Port:       port,
		DontListen: true,
		NoSigs:     true,
		MaxPayload: embeddedPayload,
		JetStream:  true,
		StoreDir:   store,
		SyncAlways: true, // by default JetStream acknowledges what a power cut could still lose
	})
	if err != nil {
		return nil, fmt.Errorf("start the embedded NATS server: %w", err)
	}
	e := &Embedded{server: inner, listen: listen, faults: make(chan error, 1)}
	inner.SetLogger(serverLogger{logger.Named("nats").Sugar(), e.faults}, false, false)
	inner.Start()
	if err = e.fault(); err == nil && !inner.ReadyForConnections(startLimit) {
		err = errors.New("it did not become ready")
	}
	if err != nil {
		e.Stop()
		return nil, fmt.Errorf("start the embedded NATS server: %w", err)
	}
	return e, nil
}

// Connect returns a connection that does not pass through the network.
func (e *Embedded) Connect() (*Conn, error) {
	return dial("", nats.InProcessServer(e.server), nats.Timeout(time.Minute))
}

// Listen opens the port, and returns the URL for clients.
func (e *Embedded) Listen() (string, error) {
	e.server.AcceptLoop(make(chan struct{}))
	if err := e.fault(); err != nil {
		return "", fmt.Errorf("cannot listen on %s; choose another address with --listen, or use a NATS server that is there with --server (%w)", e.listen, err)
	}
	return e.server.ClientURL(), nil
}

// Stop shuts the server down.
func (e *Embedded) Stop() {
	e.server.Shutdown()
	e.server.WaitForShutdown()
}

func (e *Embedded) fault() error {
	select {
	case err := <-e.faults:
		return err
	default:
		return nil
	}
}

// A serverLogger keeps the server's chatter out of the log, and turns its fatal faults into errors.
type serverLogger struct {
	*zap.SugaredLogger
	faults chan<- error
}

func (l serverLogger) Noticef(format string, args ...any) { l.Debugf(format, args...) }
func (l serverLogger) Tracef(string, ...any)              {}

func (l serverLogger) Fatalf(format string, args ...any) {
	select {
	case l.faults <- fmt.Errorf(format, args...):
	default:
		l.Errorf(format, args...)
	}
}
