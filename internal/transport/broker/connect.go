package broker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// DefaultURL reaches a processor that was started with no flags.
const DefaultURL = "nats://" + DefaultListen

const (
	// connectGrace lets a command follow straight on "floatbook serve &".
	connectGrace = 2 * time.Second
	retryEvery   = 100 * time.Millisecond
	requestLimit = 30 * time.Second
	// headerRoom is kept free in a message, since headers count towards the server's limit.
	headerRoom = 1 << 10
)

// A Remote is a NATS server, or a cluster, and how to reach it.
type Remote struct {
	URL         string // several are separated by commas
	Credentials Credentials
}

// String returns the URL without any user, password or token.
func (r Remote) String() string {
	var urls []string
	// A password may hold a comma, so a piece that follows the last "@" is the only kind sure to be a host.
	secretsEnd := strings.LastIndex(r.URL, "@")
	offset := 0
	for piece := range strings.SplitSeq(r.URL, ",") {
		offset += len(piece) + 1
		at := strings.LastIndex(piece, "@")
		switch scheme, _, hasScheme := strings.Cut(piece[:max(at, 0)], "://"); {
		case at >= 0 && hasScheme:
			urls = append(urls, scheme+"://"+piece[at+1:])
		case at >= 0 || offset > secretsEnd:
			urls = append(urls, piece[at+1:])
		}
	}
	return strings.Join(urls, ",")
}

// A Conn is a connection to NATS. It reconnects for ever.
type Conn struct {
	*nats.Conn
	JetStream jetstream.JetStream
	// MaxStreamBytes is the max_bytes of each stream that this connection makes. Zero is no limit.
	MaxStreamBytes int64
}

// ErrRefused says that a server is there, and that trying again with the same credentials is of no use.
var ErrRefused = errors.New("refused the credentials")

var errNoTLS = refusal("and this client did not agree on TLS")

// A refusal is ErrRefused in other words.
type refusal string

func (r refusal) Error() string      { return string(r) }
func (refusal) Is(target error) bool { return target == ErrRefused }

func isRefusal(err error) bool {
	return errors.Is(err, nats.ErrAuthorization) || errors.Is(err, nats.ErrAuthExpired) || errors.Is(err, nats.ErrAuthRevoked) ||
		errors.Is(err, nats.ErrNkeysNotSupported)
}

// Connect connects to a server, giving one that is starting a moment to open its port.
func Connect(ctx context.Context, remote Remote) (*Conn, error) {
	login, loginErr := remote.Credentials.loginOptions()
	secure, tlsErr := remote.Credentials.tlsOptions()
	if err := cmp.Or(loginErr, tlsErr); err != nil {
		return nil, err
	}
	options := slices.Concat(login, secure)
	giveUp := time.Now().Add(connectGrace)
	for {
		conn, err := dialUntil(ctx, remote.URL, options)
		if err == nil && conn.Clustered() {
			conn.Close()
			conn, err = dialUntil(ctx, remote.URL, slices.Concat(options, failoverOptions()))
		}
		cause, unreachable := errors.AsType[*net.OpError](err)
		switch {
		case err == nil && isTooOld(conn.ConnectedServerVersion()):
			defer conn.Close()
			return nil, fmt.Errorf("NATS at %s is version %.20s, and floatbook needs 2.%d or later; upgrade it", remote, conn.ConnectedServerVersion(), leastMinor)
		case err == nil:
			return conn, nil
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case isRefusal(err):
			return nil, fmt.Errorf("NATS at %s %w; give the right ones with --user and --password, --token, --nkey or --creds", remote, ErrRefused)
		case errors.Is(err, nats.ErrTLS) || errors.Is(err, nats.ErrSecureConnWanted) || unreachable && cause.Op == "remote error":
			return nil, fmt.Errorf("NATS at %s %w (%w); see to --tlsca, --tlscert and --tlskey", remote, errNoTLS, err)
		case !unreachable && !errors.Is(err, nats.ErrNoServers):
			// The client quotes a URL that it cannot parse, secrets and all.
			if strings.HasPrefix(err.Error(), "parse ") {
				err = errors.New("it is not a URL; write one such as " + DefaultURL)
			}
			return nil, fmt.Errorf("cannot connect to NATS at %s: %w", remote, err)
		case time.Now().After(giveUp):
			return nil, fmt.Errorf(`no NATS server answers at %s; start "floatbook serve", or name a server with --server`, remote)
		}
		if err := Pause(ctx); err != nil {
			return nil, err
		}
	}
}

// leastMinor is that of NATS 2.10, the first whose streams keep the metadata that marks them as one log's.
const leastMinor = 10

func isTooOld(version string) bool {
	var major, minor int
	_, err := fmt.Sscanf(version, "%d.%d", &major, &minor)
	return err == nil && (major < 2 || major == 2 && minor < leastMinor)
}

// dialUntil does not wait for the client, which gives each silent server two seconds and heeds no context.
func dialUntil(ctx context.Context, url string, options []nats.Option) (*Conn, error) {
	var conn *Conn
	dialled := make(chan error)
	go func() {
		var err error
		conn, err = dial(url, options...)
		select {
		case dialled <- err:
		case <-ctx.Done():
			if err == nil {
				conn.Close()
			}
		}
	}()
	select {
	case err := <-dialled:
		return conn, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func dial(url string, extra ...nats.Option) (*Conn, error) {
	conn, err := nats.Connect(url, append([]nats.Option{
		nats.Name("floatbook"),
		nats.MaxReconnects(-1),
		nats.ReconnectWait(retryEvery),
		// A message held back in an outage could overtake one that was lost in it.
		nats.ReconnectBufSize(-1),
		nats.PingInterval(20 * time.Second),
		// The default prints to standard error. Each fault also shows as a failed call, or in LastError.
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}),
	}, extra...)...)
	if err != nil {
		return nil, err
	}
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(requestLimit), jetstream.WithPublishAsyncTimeout(requestLimit))
	if err != nil {
		conn.Close()
		return nil, err
	}
	return &Conn{Conn: conn, JetStream: js}, nil
}

// ErrDenied says that the server's permissions forbid something to this user.
var ErrDenied = errors.New("this NATS user lacks a permission")

// OnDenial tells of each subject that the server forbids. It replaces the function given before.
func (c *Conn) OnDenial(tell func(error)) {
	c.SetErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
		if errors.Is(err, nats.ErrPermissionViolation) {
			_, what, _ := strings.Cut(err.Error(), "Violation for ")
			tell(fmt.Errorf("%w (%s); connect as a user who has it", ErrDenied, what))
		}
	})
}

// Room returns the size of the largest body that the server takes beside floatbook's headers.
func (c *Conn) Room() int { return int(c.MaxPayload()) - headerRoom }

// ErrDisconnected ends the context of [Conn.WhileConnected].
var ErrDisconnected = errors.New("the connection to NATS was lost")

// WhileConnected returns a context that ends when the connection is lost, so that nobody waits for an answer that cannot come.
func (c *Conn) WhileConnected(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	lost := c.StatusChanged(nats.RECONNECTING, nats.DISCONNECTED, nats.CLOSED)
	if !c.IsConnected() {
		cancel(ErrDisconnected)
	}
	go func() {
		defer c.RemoveStatusListener(lost)
		select {
		case <-lost:
			cancel(ErrDisconnected)
		case <-ctx.Done():
		}
	}()
	return ctx, func() { cancel(nil) }
}

// Pause waits a moment before another attempt.
func Pause(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(retryEvery):
		return nil
	}
}
