package gateway

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"google.golang.org/genproto/googleapis/rpc/code"
	"google.golang.org/grpc/codes"

	"github.com/mibgate/mibgate/internal/access"
	"github.com/mibgate/mibgate/internal/device"
)

// metrics are those of the gateway as a whole. Routers' are read at each scrape.
type metrics struct {
	registry   *prometheus.Registry
	rpcs, sets *prometheus.CounterVec
	streams    prometheus.Gauge
	reloadOK   prometheus.Gauge
}

func newMetrics() *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(registry)
	m := &metrics{
		registry: registry,
		rpcs:     with.NewCounterVec(prometheus.CounterOpts{Name: "mibgate_rpcs_total", Help: "gNMI RPCs that have ended, by status code."}, []string{"rpc", "code"}),
		sets:     with.NewCounterVec(prometheus.CounterOpts{Name: "mibgate_sets_total", Help: "Sets, by status code."}, []string{"outcome"}),
		streams:  with.NewGauge(prometheus.GaugeOpts{Name: "mibgate_streams", Help: "Subscribe RPCs that are open."}),
		reloadOK: with.NewGauge(prometheus.GaugeOpts{Name: "mibgate_config_last_reload_successful", Help: "Whether the last reload succeeded; 1 before any."}),
	}
	// An alert on an increase needs the series to exist beforehand.
	for _, outcome := range []codes.Code{codes.OK, codes.DataLoss} {
		m.sets.WithLabelValues(codeName(outcome))
	}
	m.reloaded(nil)
	return m
}

// codeName spells a code as gRPC's specification does: DATA_LOSS.
func codeName(c codes.Code) string { return code.Code(c).String() }

func (m *metrics) observe(rpc string) func(codes.Code) {
	if rpc == "Subscribe" {
		m.streams.Inc()
	}
	return func(c codes.Code) {
		m.rpcs.WithLabelValues(rpc, codeName(c)).Inc()
		switch rpc {
		case "Subscribe":
			m.streams.Dec()
		case "Set":
			m.sets.WithLabelValues(codeName(c)).Inc()
		}
	}
}

func (m *metrics) reloaded(err error) { m.reloadOK.Set(oneIf(err == nil)) }

func oneIf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// serveMetrics leaves out the routers that the caller may not see.
func (g *Gateway) serveMetrics(w http.ResponseWriter, r *http.Request) {
	caller, scrape := access.FromContext(r.Context()), prometheus.NewRegistry()
	scrape.MustRegister(fleetCollector{g.fleet, caller})
	if g.traps != nil {
		promauto.With(scrape).NewCounterFunc(
			prometheus.CounterOpts{Name: "mibgate_traps_unknown_source_total", Help: "Datagrams on the trap port from an address that is no router's."},
			func() float64 { return float64(g.traps.listener.Unknown()) })
	}
	promhttp.HandlerFor(prometheus.Gatherers{g.metrics.registry, scrape}, promhttp.HandlerOpts{}).ServeHTTP(w, r)
}

// A routerMetric is one figure of a router's status.
type routerMetric struct {
	desc *prometheus.Desc
	kind prometheus.ValueType
	// read reports false if the figure is not known.
	read func(device.Status) (float64, bool)
}

func gauge(name, help string, read func(device.Status) (float64, bool)) routerMetric {
	return routerMetric{prometheus.NewDesc("mibgate_target_"+name, help, []string{"target"}, nil), prometheus.GaugeValue, read}
}

func counter(name, help string, read func(device.Status) uint64) routerMetric {
	m := gauge(name+"_total", help, func(s device.Status) (float64, bool) { return float64(read(s)), true })
	m.kind = prometheus.CounterValue
	return m
}

var routerMetrics = []routerMetric{
	gauge("up", "Whether the router answered when last asked; absent until it has been asked.",
		func(s device.Status) (float64, bool) { return oneIf(s.Reachable), s.Contacted }),
	gauge("poll_duration_seconds", "How long the last poll took.",
		func(s device.Status) (float64, bool) { return s.LastPoll.Seconds(), s.Polls > 0 }),
	gauge("set_unsettled", "Whether a Set has yet to be undone, so that others are refused.",
		func(s device.Status) (float64, bool) { return oneIf(s.Pending.Unsettled != ""), true }),
	counter("requests", "SNMP requests sent.", func(s device.Status) uint64 { return s.SNMP.Requests }),
	counter("retries", "SNMP requests that repeated one that got no reply.", func(s device.Status) uint64 { return s.SNMP.Retries }),
	counter("polls", "Polls for subscribers.", func(s device.Status) uint64 { return s.Polls }),
	counter("poll_overruns", "Polls that took longer than their interval.", func(s device.Status) uint64 { return s.Overruns }),
	counter("read_failures", "Reads that failed in whole or in part.", func(s device.Status) uint64 { return s.Failures }),
	counter("reboots", "Restarts of the router's agent.", func(s device.Status) uint64 { return s.Reboots }),
	counter("undecodable_values", "Values that were left out.", func(s device.Status) uint64 { return s.UndecodableValues }),
	counter("undecodable_rows", "Rows that were left out for their index.", func(s device.Status) uint64 { return s.UndecodableRows }),
	counter("traps", "Traps and informs accepted.", func(s device.Status) uint64 { return s.Traps }),
	counter("traps_rejected", "Traps and informs that were malformed or not authentic.", func(s device.Status) uint64 { return s.RejectedTraps }),
}

// A fleetCollector reports what is known already: a scrape costs routers nothing.
type fleetCollector struct {
	fleet  *device.Fleet
	caller *access.Caller
}

func (fleetCollector) Describe(descs chan<- *prometheus.Desc) {
	for _, m := range routerMetrics {
		descs <- m.desc
	}
}

func (c fleetCollector) Collect(samples chan<- prometheus.Metric) {
	for _, d := range c.fleet.All() {
		if !c.caller.Sees(d.Name()) {
			continue
		}
		status := d.Status()
		for _, m := range routerMetrics {
			if v, known := m.read(status); known {
				samples <- prometheus.MustNewConstMetric(m.desc, m.kind, v, d.Name())
			}
		}
	}
}
