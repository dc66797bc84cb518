// Package metrics shows a processor to Prometheus. docs/runbook.md lists the series.
package metrics

import (
	"net/http"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// A Set is the metrics of one processor, and their http.Handler. No label takes a feed's own text, so the series stay few.
type Set struct {
	http.Handler

	events, rejections, notices *prometheus.CounterVec
	appends                     prometheus.Histogram
	status                      atomic.Pointer[func() processor.Status]
	alerts                      alertCounter
}

// New returns the metrics of a processor that has yet to start.
func New(version string) *Set {
	registry := prometheus.NewRegistry()
	add := promauto.With(registry)
	counter := func(name, label, help string) *prometheus.CounterVec {
		return add.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, []string{label})
	}
	s := &Set{
		Handler:    promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		events:     counter("floatbook_events_total", "status", "Events written to the log."),
		rejections: counter("floatbook_rejections_total", "code", "Events rejected."),
		notices:    counter("floatbook_notices_total", "topic", "Notices written to the log, from which they are published."),
		appends: add.NewHistogram(prometheus.HistogramOpts{
			Name: "floatbook_append_seconds", Help: "Time to make a commit durable.", Buckets: prometheus.ExponentialBuckets(0.00025, 2, 16),
		}),
	}
	// A series that first appears at 1 shows no increase.
	s.events.WithLabelValues(accepted)
	s.events.WithLabelValues(rejected)
	for _, topic := range events.Topics() {
		s.notices.WithLabelValues(string(topic))
	}
	add.NewGauge(prometheus.GaugeOpts{Name: "floatbook_build_info", Help: "The version that is running.", ConstLabels: prometheus.Labels{"version": version}}).Set(1)
	registry.MustRegister(standing{s}, &s.alerts, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return s
}

const accepted, rejected = "accepted", "rejected"

// Count is the processor's OnCommit.
func (s *Set) Count(commit processor.Committed) {
	s.appends.Observe(commit.Took.Seconds())
	var taken float64
	for _, record := range commit.Records {
		if record.Kind == events.RecordAccepted {
			taken++
		}
		if record.Kind == events.RecordRejected {
			s.events.WithLabelValues(rejected).Inc()
			s.rejections.WithLabelValues(string(record.Rejection.Code)).Inc()
		}
	}
	s.events.WithLabelValues(accepted).Add(taken)
	for _, entry := range commit.Outbox {
		if entry.Channel != eventlog.Rejections {
			s.notices.WithLabelValues(string(entry.Channel)).Inc()
		}
	}
}

// Watch reads a started processor's status at each scrape.
func (s *Set) Watch(status func() processor.Status) { s.status.Store(&status) }

var (
	readyDesc   = prometheus.NewDesc("floatbook_ready", "1 while the processor takes events or, as a standby, follows the active one.", nil, nil)
	roleDesc    = prometheus.NewDesc("floatbook_role", "1 for the processor's role.", []string{"role"}, nil)
	lagDesc     = prometheus.NewDesc("floatbook_lag_messages", "Messages waiting: of events or, for a standby, of the replicated log.", nil, nil)
	lostDesc    = prometheus.NewDesc("floatbook_lost_messages_total", "Messages that left the stream of events before they were read.", nil, nil)
	recordsDesc = prometheus.NewDesc("floatbook_log_records", "Records in the log.", nil, nil)
	clockDesc   = prometheus.NewDesc("floatbook_log_clock_seconds", "The log's clock, as a Unix time.", nil, nil)
)

// standing collects the gauges from one reading of the status.
type standing struct{ set *Set }

func (standing) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{readyDesc, roleDesc, lagDesc, lostDesc, recordsDesc, clockDesc} {
		out <- desc
	}
}

func (c standing) Collect(out chan<- prometheus.Metric) {
	gauge := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	read := c.set.status.Load()
	if read == nil { // the others are not known yet, and zeros would mislead
		gauge(readyDesc, 0)
		return
	}
	status := (*read)()
	gauge(readyDesc, oneIf(status.Ready))
	for _, role := range []processor.Role{processor.Single, processor.Active, processor.Standby} {
		gauge(roleDesc, oneIf(status.Role == role), string(role))
	}
	gauge(lagDesc, float64(status.Lag))
	out <- prometheus.MustNewConstMetric(lostDesc, prometheus.CounterValue, float64(status.Lost))
	gauge(recordsDesc, float64(status.Head.Seq))
	if !status.Head.Recorded.IsZero() {
		gauge(clockDesc, float64(status.Head.Recorded.Unix()))
	}
}

func oneIf(so bool) float64 {
	if so {
		return 1
	}
	return 0
}
