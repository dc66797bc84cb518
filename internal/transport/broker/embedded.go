package broker

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"go.uber.org/zap"

	"github.com/floatbook/floatbook/internal/transport/auth"
)

// DefaultListen is where the embedded server listens unless told otherwise.
const DefaultListen = "127.0.0.1:4222"

const (
	embeddedPayload = 8 << 20          // room for the largest event, and for saying why a larger one is refused
	loginLimit      = 15 * time.Second // the default of two seconds is too short while a long log is folded
	startLimit      = 10 * time.Minute
)

// An Embedded is a NATS server with JetStream inside this process.
type Embedded struct {
	server *server.Server
	listen string
	host   string
	tls    *tls.Config
	own    Credentials
	faults chan error
}

// Embed starts a server that asks for no credentials.
func Embed(store, listen string, logger *zap.Logger) (*Embedded, error) {
	return Protection{}.Embed(store, listen, logger)
}

// Embed starts a server that keeps its streams in store. It takes no client
// from outside until [Embedded.Listen], so that the streams can be made first.
func (p Protection) Embed(store, listen string, logger *zap.Logger) (*Embedded, error) {
	options, err := p.serverOptions(listen)
	if err != nil {
		return nil, err
	}
	options.ServerName = "floatbook"
	options.DontListen, options.NoSigs = true, true
	options.MaxPayload = cmp.Or(options.MaxPayload, embeddedPayload)
	options.TLSTimeout = cmp.Or(options.TLSTimeout, loginLimit.Seconds())
	options.AuthTimeout = cmp.Or(options.AuthTimeout, loginLimit.Seconds())
	options.JetStream, options.StoreDir = true, store
	options.SyncAlways = true // by default JetStream acknowledges what a power cut could still lose
	inner, err := server.NewServer(options)
	if err != nil {
		return nil, fmt.Errorf("start the embedded NATS server: %w", err)
	}
	e := &Embedded{server: inner, listen: listen, host: options.Host, tls: options.TLSConfig, own: p.Credentials, faults: make(chan error, 1)}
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
	login, err := e.own.loginOptions()
	if err != nil {
		return nil, err
	}
	conn, err := dial("", append(login, nats.InProcessServer(e.server), nats.Timeout(time.Minute))...)
	if isRefusal(err) {
		return nil, fmt.Errorf("the embedded NATS server %w; give serve those of the processor's user in --nats-config, as by NATS_USER and NATS_PASSWORD", ErrRefused)
	}
	return conn, err
}

// Listen opens the port, and returns the URL for clients.
func (e *Embedded) Listen() (string, error) {
	e.server.AcceptLoop(make(chan struct{}))
	if err := e.fault(); err != nil {
		return "", fmt.Errorf("cannot listen on %s; choose another address with --listen, or use a NATS server that is there with --server (%w)", e.listen, err)
	}
	bound, err := auth.ParseAddress(e.server.Addr().String())
	if err != nil {
		return "", err
	}
	address := auth.Address{Host: e.host, Port: bound.Port}.Local()
	if e.tls != nil {
		return "tls://" + address.Certified(e.tls).String(), nil
	}
	if !bound.IsLoopback() {
		e.server.Warnf("NATS is beyond loopback without TLS, so events and passwords can be overheard; give --listen-cert and --listen-key")
	}
	return "nats://" + address.String(), nil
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
