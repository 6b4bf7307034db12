package gateway

import (
	"context"
	"errors"
	"fmt"
	"net"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/mibgate/mibgate/internal/cluster"
	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/journal"
	"github.com/mibgate/mibgate/internal/web"
)

// prepareCluster makes the gateway a member, if it is to be one. It joins only
// once its listeners are open.
func (g *Gateway) prepareCluster() (err error) {
	c := g.started
	if c.Cluster == nil {
		return nil
	}
	if err := errors.Join(checkCluster(c), checkJournalsSettled(c)); err != nil {
		return err
	}
	g.member, err = cluster.New(*c.Cluster, cluster.Host{Fleet: g.fleet, Log: g.log, Open: func(wanted device.Config) (*device.Device, error) {
		return newDevice(wanted, g.catalog, g.log)
	}})
	if err != nil {
		return err
	}
	if config.IsLoopback(c.Listen) && !config.IsLoopback(c.Cluster.Advertise) {
		g.log.Warn("listen is on loopback, so other members may not reach this one", "listen", c.Listen, "advertise", c.Cluster.Advertise)
	}
	web.ServeMembers(web.Config{Catalog: g.catalog, Fleet: g.fleet, Cluster: g.member})
	g.metrics.registry.MustRegister(clusterCollector{g.member})
	return nil
}

// checkCluster loads the cluster's certificate files.
func checkCluster(c *config.Config) error {
	if c.Cluster == nil {
		return nil
	}
	return cluster.Check(*c.Cluster, c.TLS.ClientCA)
}

// checkJournalsSettled refuses to leave behind a Set that the gateway began while
// it ran alone, since a member reads only the journal in etcd.
func checkJournalsSettled(c *config.Config) error {
	for _, t := range c.Targets {
		if c.StateDir == "" || !t.Write {
			continue
		}
		record, err := journal.InDir(c.StateDir, t.Name).Load(context.Background())
		if err == nil && record.Pending != nil {
			err = fmt.Errorf("state-dir holds the Set %q, which is not final; run without cluster until it is", record.Pending.ID)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", t.Name, err)
		}
	}
	return nil
}

// shareWithMembers has the main port take members' connections too.
func (p *port) shareWithMembers(member *cluster.Member) {
	var members net.Listener
	p.listener, members = cluster.Split(p.listener)
	p.members = &port{listener: members, server: member.NewServer()}
}

// leaveCluster hands the routers over while the ports drain. They stay open until
// the routers' Sets have ended and can be answered.
func (g *Gateway) leaveCluster() {
	retireWith(g.member.Leave, g.ports)
	g.member.Close()
}

// A clusterCollector reports the cluster as this member sees it.
type clusterCollector struct{ member *cluster.Member }

var clusterMetrics = []struct {
	desc *prometheus.Desc
	kind prometheus.ValueType
	read func(cluster.Status) float64
}{
	{clusterDesc("lease_held", "Whether this member is sure of its lease in etcd; at 0 it refuses Sets."), prometheus.GaugeValue,
		func(s cluster.Status) float64 { return oneIf(s.Trouble == "") }},
	{clusterDesc("members", "Members, as etcd last told."), prometheus.GaugeValue,
		func(s cluster.Status) float64 { return float64(len(s.Members)) }},
	{clusterDesc("differing_members", "Members whose target list is not this one's."), prometheus.GaugeValue,
		func(s cluster.Status) float64 { return float64(len(s.Differing())) }},
	{clusterDesc("owned_targets", "Routers that this member owns."), prometheus.GaugeValue,
		func(s cluster.Status) float64 { return float64(s.Owned) }},
	{clusterDesc("unowned_targets", "Routers among this member's targets that nobody owns."), prometheus.GaugeValue,
		func(s cluster.Status) float64 { return float64(s.Unowned) }},
	{clusterDesc("traps_forwarded_total", "Traps and informs passed to their routers' owners."), prometheus.CounterValue,
		func(s cluster.Status) float64 { return float64(s.TrapsForwarded) }},
	{clusterDesc("traps_dropped_total", "Traps and informs that could not be passed to an owner."), prometheus.CounterValue,
		func(s cluster.Status) float64 { return float64(s.TrapsDropped) }},
}

func clusterDesc(name, help string) *prometheus.Desc {
	return prometheus.NewDesc("mibgate_cluster_"+name, help, nil, nil)
}

func (clusterCollector) Describe(descs chan<- *prometheus.Desc) {
	for _, m := range clusterMetrics {
		descs <- m.desc
	}
}

func (c clusterCollector) Collect(samples chan<- prometheus.Metric) {
	status := c.member.Status()
	for _, m := range clusterMetrics {
		samples <- prometheus.MustNewConstMetric(m.desc, m.kind, m.read(status))
	}
}
