package daemon

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"bfcov/internal/store"
)

type metrics struct {
	registry  *prometheus.Registry
	questions prometheus.Counter
	updates   *prometheus.CounterVec
	duration  prometheus.Histogram
}

func newMetrics(d *daemon) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		lineCollector{d.Store},
	)
	factory := promauto.With(registry)
	up := prometheus.GaugeOpts{Name: "bfcov_batfish_up", Help: "Whether the last look at Batfish succeeded."}
	factory.NewGaugeFunc(up, func() float64 {
		if d.reachable.Load() {
			return 1
		}
		return 0
	})
	return &metrics{
		registry: registry,
		questions: factory.NewCounter(prometheus.CounterOpts{
			Name: "bfcov_questions_saved_total",
			Help: "Test questions saved.",
		}),
		updates: factory.NewCounterVec(prometheus.CounterOpts{
			Name: "bfcov_updates_total",
			Help: "Coverage updates: done, yielded to tests, or failed.",
		}, []string{"result"}),
		duration: factory.NewHistogram(prometheus.HistogramOpts{
			Name:    "bfcov_update_duration_seconds",
			Help:    "Time that finished updates took.",
			Buckets: prometheus.ExponentialBuckets(0.25, 2, 13),
		}),
	}
}

// A lineCollector reports one snapshot a network, since suites make up a new name on each run.
type lineCollector struct{ store *store.Store }

var linesDesc = prometheus.NewDesc(
	"bfcov_lines",
	"Lines by label, in the newest covered snapshot of each network.",
	[]string{"network", "label"},
	nil,
)

func (lineCollector) Describe(out chan<- *prometheus.Desc) { out <- linesDesc }

func (c lineCollector) Collect(out chan<- prometheus.Metric) {
	stored, err := c.store.List()
	if err != nil {
		out <- prometheus.NewInvalidMetric(linesDesc, err)
	}
	shown := map[string]bool{}
	for _, info := range stored {
		if info.Reported == 0 || shown[info.Network] {
			continue
		}
		shown[info.Network] = true
		s := info.Summary
		byLabel := map[string]int{"strong": s.Strong, "weak": s.Weak, "uncovered": s.Uncovered, "dead": s.Dead}
		for label, count := range byLabel {
			out <- prometheus.MustNewConstMetric(linesDesc, prometheus.GaugeValue, float64(count), info.Network, label)
		}
	}
}
