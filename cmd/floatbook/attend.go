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

// attendants are what answers for a running processor, over NATS and HTTP.
type attendants struct {
	routes  httpserver.Routes
	httpURL string
	stops   []func()
}

// attend starts them. With an address, which must be on loopback, it also serves their routes there.
func attend(service *processor.Service, httpAddress string, logger *zap.Logger) (*attendants, error) {
	asker, err := query.Start(service.Conn().Conn, func() (replay.Source, func(), error) {
		view := service.View()
		return view, func() { _ = view.Close() }, nil
	})
	if err != nil {
		return nil, err
	}
	a := &attendants{stops: []func(){asker.Stop}}
	stopCustody, err := serveCustody(service)
	if err != nil {
		a.stop()
		return nil, err
	}
	a.stops = append(a.stops, stopCustody)
	routes := http.NewServeMux()
	routes.Handle("/v1/", asker)
	routes.Handle("/", console.New(asker, service.Conn()))
	a.routes = httpserver.Routes{Handler: routes, Readiness: func() (string, bool) {
		status := service.Status()
		if !status.Ready {
			return status.Reason, false
		}
		return string(status.Role), true
	}}
	if httpAddress == "" {
		return a, nil
	}
	server, err := httpserver.Listen(httpserver.Options{Address: httpAddress}, nil, logger)
	if err != nil {
		a.stop()
		return nil, err
	}
	server.Serve(a.routes)
	a.httpURL, a.stops = server.URL, append(a.stops, server.Close)
	return a, nil
}

// stop ends them. Call it before the processor is stopped.
func (a *attendants) stop() {
	for _, stop := range slices.Backward(a.stops) {
		stop()
	}
}
