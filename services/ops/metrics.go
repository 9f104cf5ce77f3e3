// Package ops tells operators how a process is doing: Prometheus metrics, /healthz and /readyz.
package ops

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

// Metrics is everything that a process exports. The names are a promise to users.
type Metrics struct {
	Registry *prometheus.Registry

	Events       prometheus.Counter
	DeadLetters  prometheus.Counter
	Lag          prometheus.Gauge
	Runs         prometheus.Counter
	LastRun      prometheus.Gauge
	Jobs         *prometheus.CounterVec
	StageSeconds *prometheus.HistogramVec
	RowsStored   prometheus.Counter
	Alerts       *prometheus.CounterVec
	Deliveries   *prometheus.CounterVec
	Restarts     *prometheus.CounterVec
	Heartbeat    prometheus.Gauge
}

// NewMetrics returns metrics in a registry of their own.
func NewMetrics() *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(registry)
	counter := func(name, help string) prometheus.CounterOpts {
		return prometheus.CounterOpts{Namespace: "riskmon", Name: name, Help: help}
	}
	counters := func(name, help string, labels ...string) *prometheus.CounterVec {
		return with.NewCounterVec(counter(name, help), labels)
	}
	gauge := func(name, help string) prometheus.Gauge {
		return with.NewGauge(prometheus.GaugeOpts(counter(name, help)))
	}
	return &Metrics{
		Registry:    registry,
		Events:      with.NewCounter(counter("events_total", "Messages that the tracker read from Kafka.")),
		DeadLetters: with.NewCounter(counter("dead_letters_total", "Messages that the tracker refused.")),
		Lag:         gauge("lag_events", "Messages in Kafka that the tracker had not read at its last run."),
		Runs:        with.NewCounter(counter("runs_total", "Runs that the tracker cut.")),
		LastRun:     gauge("last_run_timestamp_seconds", "When the tracker last cut a run."),
		Heartbeat:   gauge("heartbeat_timestamp_seconds", "When the whole live monitor was last seen to work."),
		Jobs: counters("jobs_total",
			"Jobs that workers took, by outcome: done, retried, abandoned or outdated.", "outcome"),
		StageSeconds: with.NewHistogramVec(prometheus.HistogramOpts{
			Namespace: "riskmon", Name: "stage_seconds", Help: "Time to compute a stage that was not reused.",
			Buckets: prometheus.ExponentialBuckets(0.0005, 4, 8),
		}, []string{"stage"}),
		RowsStored: with.NewCounter(counter("rows_stored_total", "Rows that the sink wrote to ClickHouse.")),
		Alerts:     counters("alerts_total", "Changes of alert state.", "rule", "state"),
		Deliveries: counters("deliveries_total", "Attempts to deliver a notice, by outcome.", "receiver", "outcome"),
		Restarts:   counters("service_restarts_total", "Times that a service failed and was started again.", "service"),
	}
}
