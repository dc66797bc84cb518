package main

import (
	"net/http"
	"slices"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/internal/console"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/transport/httpserver"
	"github.com/floatbook/floatbook/replay"
)

// servers answer queries and backup requests for a running processor, over NATS and HTTP.
type servers struct {
	queries *query.Server
	routes  httpserver.Routes
	httpURL string
	stops   []func()
}

// startServers starts them. With an address, which must be on loopback, it also serves their routes there.
func startServers(service *processor.Service, httpAddress string, logger *zap.Logger) (*servers, error) {
	queries, err := query.Start(service.Conn().Conn, func() (replay.Source, func(), error) {
		view := service.View()
		return view, func() { _ = view.Close() }, nil
	})
	if err != nil {
		return nil, err
	}
	s := &servers{queries: queries, stops: []func(){queries.Stop}}
	stopBackups, err := serveBackups(service)
	if err != nil {
		s.stop()
		return nil, err
	}
	s.stops = append(s.stops, stopBackups)
	routes := http.NewServeMux()
	routes.Handle("/v1/", queries)
	routes.Handle("/", console.New(queries, service.Conn()))
	s.routes = httpserver.Routes{Handler: routes, Readiness: func() (string, bool) {
		status := service.Status()
		if !status.Ready {
			return status.Reason, false
		}
		return string(status.Role), true
	}}
	if httpAddress == "" {
		return s, nil
	}
	server, err := httpserver.Listen(httpserver.Options{Address: httpAddress}, nil, logger)
	if err != nil {
		s.stop()
		return nil, err
	}
	server.Serve(s.routes)
	s.httpURL = server.URL
	s.stops = append(s.stops, server.Close)
	return s, nil
}

// stop ends them. Call it before the processor is stopped.
func (s *servers) stop() {
	for _, stop := range slices.Backward(s.stops) {
		stop()
	}
}
