// Package httpserver is the processor's HTTP server.
//
// [Listen] starts it before the processor, so that health checks are answered while a long log is folded.
// [Server.Serve] adds the API and the console once they are ready, and [Server.Suspend] removes them for a stop.
package httpserver

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/transport/auth"
)

// The routes that need no token.
const (
	HealthPath    = "/healthz"
	ReadinessPath = "/readyz"
)

// There is no limit on writing, since the console's stream of notices never ends.
const (
	maxHeaderBytes  = 256 << 10
	headerTimeLimit = 10 * time.Second
	readTimeLimit   = time.Minute
	idleLimit       = 2 * time.Minute
	stopGrace       = 2 * time.Second
)

// Options say where to listen, and who gets in.
type Options struct {
	Address     string
	Token       auth.Secret
	Certificate auth.Certificate
}

// Check finds, with no port opened, what would stop a server from starting.
func (o Options) Check() error {
	_, _, err := o.resolve()
	return err
}

func (o Options) resolve() (address auth.Address, secure *tls.Config, err error) {
	if address, err = auth.ParseAddress(o.Address); err != nil {
		return address, nil, fmt.Errorf("--http: %w", err)
	}
	if o.Token == "" && !address.IsLoopback() {
		return address, nil, fmt.Errorf("--http %s is beyond loopback, where anyone could read the log; listen on 127.0.0.1, or serve with a token in FLOATBOOK_HTTP_TOKEN", address)
	}
	if err := auth.CheckToken(o.Token); o.Token != "" && err != nil {
		return address, nil, fmt.Errorf("--http-token: %w", err)
	}
	if secure, err = o.Certificate.ServerConfig(); err != nil {
		return address, nil, fmt.Errorf("--http-cert, --http-key: %w", err)
	}
	return address, secure, nil
}

// Routes are what a running processor serves.
type Routes struct {
	Handler http.Handler
	// Readiness returns a few words on how the processor stands, and whether it should be sent work.
	Readiness func() (state string, ready bool)
}

// A Server answers for a processor that is starting, running or stopping.
type Server struct {
	URL string

	server *http.Server
	routes atomic.Pointer[Routes]
	cancel context.CancelFunc
}

// Listen starts a server that is healthy, and not ready until [Server.Serve]. The metrics may be nil.
func Listen(options Options, metrics http.Handler, logger *zap.Logger) (*Server, error) {
	address, secure, err := options.resolve()
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", address.String())
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s; choose another address with --http (%w)", address, err)
	}
	if bound, ok := listener.Addr().(*net.TCPAddr); ok {
		address.Port = bound.Port
	}
	s := &Server{URL: "http://" + address.Local().String()}
	if secure != nil {
		listener = tls.NewListener(listener, secure)
		s.URL = "https://" + address.Local().Certified(secure).String()
	}
	s.Suspend("starting")
	ctx, cancel := context.WithCancel(context.Background())
	s.cancel = cancel
	s.server = &http.Server{
		Handler:           s.handler(options.Token, metrics),
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ErrorLog:          zap.NewStdLog(logger.Named("http")),
		MaxHeaderBytes:    maxHeaderBytes,
		ReadHeaderTimeout: headerTimeLimit,
		ReadTimeout:       readTimeLimit,
		IdleTimeout:       idleLimit,
	}
	go func() {
		if err := s.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			logger.Error("HTTP has stopped", zap.Error(err))
		}
	}()
	logger.Info("serving HTTP", zap.String("url", s.URL), zap.Bool("token", options.Token != ""))
	if secure == nil && !address.IsLoopback() {
		logger.Warn("HTTP is beyond loopback without TLS, so its token can be overheard; give --http-cert and --http-key, or put a proxy in front")
	}
	return s, nil
}

func (s *Server) handler(token auth.Secret, metrics http.Handler) http.Handler {
	guarded := http.NewServeMux()
	guarded.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) { s.routes.Load().Handler.ServeHTTP(w, r) })
	if metrics != nil {
		guarded.Handle("GET /metrics", metrics)
	}
	all := http.NewServeMux()
	all.Handle("/", auth.Guard(token, guarded))
	all.HandleFunc("GET "+HealthPath, func(w http.ResponseWriter, _ *http.Request) { writeLine(w, http.StatusOK, "healthy") })
	all.HandleFunc("GET "+ReadinessPath, func(w http.ResponseWriter, _ *http.Request) {
		if state, ready := s.routes.Load().Readiness(); ready {
			writeLine(w, http.StatusOK, "ready: "+state)
		} else {
			writeLine(w, http.StatusServiceUnavailable, "not ready: "+state)
		}
	})
	return all
}

func writeLine(w http.ResponseWriter, status int, line string) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	fmt.Fprintln(w, sanitize.Line(line))
}

// Serve hands new requests to a running processor.
func (s *Server) Serve(routes Routes) { s.routes.Store(&routes) }

// Suspend turns new requests away, saying what the processor is doing.
func (s *Server) Suspend(state string) {
	s.Serve(Routes{
		Readiness: func() (string, bool) { return state, false },
		Handler: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Retry-After", "5")
			auth.Refuse(w, http.StatusServiceUnavailable, "unavailable", "the processor is "+state+"; ask again when it is ready")
		}),
	})
}

// Close ends the requests in hand, gives their last words a moment to leave, and closes the port.
func (s *Server) Close() {
	s.cancel()
	ctx, cancel := context.WithTimeout(context.Background(), stopGrace)
	defer cancel()
	if s.server.Shutdown(ctx) != nil {
		_ = s.server.Close() // there is nothing more to try
	}
}
