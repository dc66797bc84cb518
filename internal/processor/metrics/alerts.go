package metrics

import (
	"context"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/floatbook/floatbook/internal/calc/alerts"
	"github.com/floatbook/floatbook/internal/query"
)

var alertsDesc = prometheus.NewDesc("floatbook_alerts", "Alerts that stand, at the latest count.", []string{"code"}, nil)

const (
	// scrapeWait is how long a scrape waits for a count before it gives the one before.
	scrapeWait = time.Second
	// restFactor keeps counting a large market, for which the feed waits, to a small part of the time: each count that is not
	// quick is followed by a rest this many times as long.
	restFactor = 50
	quickCount = 100 * time.Millisecond
)

// An alertCounter counts the alerts by asking the query, when it is scraped and the log has moved on.
type alertCounter struct {
	mu      sync.Mutex
	queries *query.Server
	counts  map[alerts.Code]int // nil before the first count
	point   query.Point         // of the counts
	// counting is closed when the count in hand ends, and is nil if there is none.
	counting  chan struct{}
	restUntil time.Time
}

// WatchAlerts counts the alerts through a started query server.
func (s *Set) WatchAlerts(queries *query.Server) {
	s.alerts.mu.Lock()
	defer s.alerts.mu.Unlock()
	s.alerts.queries = queries
}

func (*alertCounter) Describe(out chan<- *prometheus.Desc) { out <- alertsDesc }

func (a *alertCounter) Collect(out chan<- prometheus.Metric) {
	if counting := a.start(); counting != nil {
		select {
		case <-counting:
		case <-time.After(scrapeWait):
		}
	}
	a.mu.Lock()
	counts := a.counts
	a.mu.Unlock()
	if counts == nil { // zeros would mislead
		return
	}
	for _, code := range alerts.Codes() {
		out <- prometheus.MustNewConstMetric(alertsDesc, prometheus.GaugeValue, float64(counts[code]), string(code))
	}
}

// start begins a count if one is due, and returns the end of the count in hand, or nil.
func (a *alertCounter) start() <-chan struct{} {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.queries != nil && a.counting == nil && !time.Now().Before(a.restUntil) {
		a.counting = make(chan struct{})
		go a.count(a.queries, a.point, a.counts)
	}
	return a.counting
}

// count replaces the counts of a point of the log, unless the log still ends there or the query fails.
func (a *alertCounter) count(queries *query.Server, point query.Point, counts map[alerts.Code]int) {
	ctx, began := context.Background(), time.Now() // stopping the server cancels the query
	if now, err := queries.Point(ctx); err == nil && now != point {
		answer, err := query.Alerts.On(ctx, queries, query.DayRequest{})
		if err == nil || query.ErrorOf(err).Code == query.NoAnswer {
			point, counts = now, map[alerts.Code]int{}
		}
		for i := 0; err == nil && i < len(answer.Rows); i++ {
			counts[answer.Rows[i].Code]++
		}
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.point, a.counts = point, counts
	if took := time.Since(began); took > quickCount {
		a.restUntil = time.Now().Add(restFactor * took)
	}
	close(a.counting)
	a.counting = nil
}
