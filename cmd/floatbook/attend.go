package main

import (
	"net"
	"net/http"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/internal/ask"
	"github.com/floatbook/floatbook/internal/console"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/replay"
)

// attendants are what answers for a running processor, over NATS and HTTP.
type attendants struct {
	httpURL string
	stops   []func()
}

// attend starts them. With no address there is no HTTP.
func attend(service *processor.Service, httpAddress string, logger *zap.Logger) (*attendants, error) {
	asker, err := ask.Start(service.Conn().Conn, func() (replay.Source, func(), error) {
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
	if a.stops = append(a.stops, stopCustody); httpAddress == "" {
		return a, nil
	}
	listener, err := net.Listen("tcp", httpAddress)
	if err != nil {
		a.stop()
		return nil, err
	}
	routes := http.NewServeMux()
	routes.Handle("/v1/", asker)
	routes.Handle("/", console.New(asker, service.Conn()))
	server := &http.Server{Handler: routes, ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = server.Serve(listener) }()
	a.httpURL, a.stops = "http://"+listener.Addr().String(), append(a.stops, func() { _ = server.Close() })
	logger.Info("serving HTTP", zap.String("url", a.httpURL))
	return a, nil
}

// stop ends them. Call it before the processor is stopped.
func (a *attendants) stop() {
	for _, stop := range slices.Backward(a.stops) {
		stop()
	}
}
