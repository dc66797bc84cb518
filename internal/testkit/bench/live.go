package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/console"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/replay"
)

// answering returns the processor's query server, which the caller must stop.
func (s served) answering() *query.Server {
	return query.NewServer(func() (replay.Source, func(), error) {
		view := s.View()
		return view, func() { _ = view.Close() }, nil // it was only read
	})
}

func (s served) weightsOfToday(ctx context.Context, j job, found result) (err error) {
	server := s.answering()
	defer server.Stop()
	found.Times[todayTime], err = percentile(50, 3, 0, func(int) error {
		weights, err := query.Weights.On(ctx, server, query.DayRequest{})
		if err == nil && len(weights.Rows) < j.Securities {
			err = fmt.Errorf("today has only %d weights", len(weights.Rows))
		}
		return err
	})
	found.Memory[todayTime] = mostResident()
	return err
}

func firstPage(ctx context.Context, j job, found result) error {
	return j.serve(ctx, nil, func(s served) (err error) {
		server := s.answering()
		defer server.Stop()
		found.Times[pageTime], err = timed(func() error {
			page := httptest.NewRecorder()
			console.New(server, s.client).ServeHTTP(page, httptest.NewRequestWithContext(ctx, http.MethodGet, "/", nil))
			if page.Code != http.StatusOK {
				return fmt.Errorf("the page has status %d", page.Code)
			}
			return nil
		})
		return err
	})
}

// firstExplanation times one of today after a new fact. It looks six months ahead, through two rankings of the region.
func (s served) firstExplanation(ctx context.Context) (time.Duration, error) {
	server := s.answering()
	defer server.Stop()
	var request query.DayRequest
	request.Securities = []events.SecurityID{events.SecurityID(securityID(0))}
	rate := lateEvent("rate", endOfWorkload().Add(time.Minute), `"type":"fx.fixed","subject":"JPY","data":{"usd":"0.0067"}`)
	if err := s.publish(ctx, rate); err != nil {
		return 0, err
	}
	return timed(func() error {
		_, err := query.Explain.On(ctx, server, request)
		return err
	})
}

// besideForecasts gives the median time of one security's history while the whole market is forecast twice for 30 years.
func besideForecasts(ctx context.Context, j job, found result) error {
	return j.serve(ctx, nil, func(s served) (err error) {
		server := s.answering()
		defer server.Stop()
		forecasting, stop := context.WithCancel(ctx)
		var forecasts sync.WaitGroup
		var errs [2]error
		for i := range errs {
			forecasts.Go(func() {
				for forecasting.Err() == nil && errs[i] == nil {
					_, err := query.Weights.On(forecasting, server, query.DayRequest{AsOf: lastDay().AddMonths(12 * replay.MaxForecastYears)})
					if forecasting.Err() == nil {
						errs[i] = err
					}
				}
			})
		}
		pause := time.Duration(j.Securities) * 10 * time.Microsecond
		found.Times[busyTime], err = percentile(50, 11, pause, func(n int) error {
			var request query.RangeRequest
			request.Securities = []events.SecurityID{events.SecurityID(securityID(n))}
			_, err := query.History.On(ctx, server, request)
			return err
		})
		stop()
		forecasts.Wait()
		if err = errors.Join(err, errs[0], errs[1]); err == nil {
			found.Times[firstOutlook], err = s.firstExplanation(ctx)
		}
		return err
	})
}
