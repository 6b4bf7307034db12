package cluster_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/mibgate/mibgate/gnmi"
	"github.com/mibgate/mibgate/internal/certtest"
	"github.com/mibgate/mibgate/internal/cluster"
	"github.com/mibgate/mibgate/internal/device"
	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// A node is a member whose ownership the test decides, with a client for pe1.
type node struct {
	*cluster.Member
	*gt.Client
	kill func()
}

func newNode(t *testing.T, name string, peerTLS cluster.TLSFiles, targets ...*gt.Target) *node {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	fleet, log, catalog := device.NewFleet(), slog.New(slog.DiscardHandler), gt.Catalog(t)
	m, err := cluster.New(
		cluster.Config{Name: name, Advertise: listener.Addr().String(), Etcd: []string{"http://unused"}, LeaseTTL: time.Minute, PeerTLS: peerTLS},
		cluster.Host{Fleet: fleet, Log: log, Open: func(c device.Config) (*device.Device, error) { return device.New(c, catalog, log) }})
	if err != nil {
		t.Fatal(err)
	}
	var configs []device.Config
	for _, target := range targets {
		configs = append(configs, target.Config)
	}
	m.SetTargets(configs)
	front, back := gnmi.NewServer(gnmi.Config{Catalog: catalog, Fleet: fleet, Cluster: m}), m.NewServer()
	clients, members := cluster.Split(listener)
	go func() { _ = front.Serve(clients) }()
	go func() { _ = back.Serve(members) }()
	n := &node{m, gt.Dial(t, listener.Addr().String(), insecure.NewCredentials()).To("pe1"), func() {
		front.Stop()
		back.Stop()
		m.Own()
	}}
	t.Cleanup(func() {
		n.kill()
		m.Close()
	})
	return n
}

type nodes []*node

func threeNodes(t *testing.T, targets ...*gt.Target) (all nodes) {
	t.Helper()
	for i := range 3 {
		all = append(all, newNode(t, fmt.Sprint("gw", i), cluster.TLSFiles{}, targets...))
	}
	return all
}

// give makes one node the owner of pe1, as all see it.
func (all nodes) give(owner int) {
	held := map[*cluster.Member][]string{}
	for _, n := range all {
		n.Own()
		held[n.Member] = nil
	}
	held[all[owner].Member] = []string{"pe1"}
	for _, n := range all {
		n.See(held)
	}
	all[owner].Own("pe1")
}

const (
	owner  = "/device/state/owner"
	tunnel = "/te/tunnels/tunnel[index=1][instance=1][ingress=192.0.2.1][egress=198.51.100.1]"
)

func TestAStreamFollowsItsRouter(t *testing.T) {
	pe1 := gt.Simulated(t, "pe1", simulator.Tunnels(3))
	all := threeNodes(t, pe1)
	all.give(1)
	paths := []string{"/te/tunnels/tunnel/config", owner}
	stream := all[0].Stream(t, gt.OnChange(), paths...)
	all[1].kill()
	for i, next := range []int{2, 0, 2} {
		pe1.Agent.Router().Update(func(tx *simulator.Tx) { tx.RemoveRow("mplsTunnelTable", simulator.NthTunnel(i+1, 3)) })
		all.give(next)
		want := all[0].Once(t, paths...)
		want.Want(t, gt.Leaves{owner: fmt.Sprint("gw", next)})
		stream.Until(func() error {
			if len(stream.Leaves) != len(want) {
				return fmt.Errorf("the client has %d leaves, want %d", len(stream.Leaves), len(want))
			}
			return stream.Leaves.Check(want)
		})
	}
	if stream.Syncs != 1 || len(stream.Deletes) != 3 {
		t.Errorf("%d syncs and the deletes %v, want one and three", stream.Syncs, stream.Deletes)
	}
}

func TestNothingIsDeletedUntilTheNextOwnerHasReadIt(t *testing.T) {
	pe1 := gt.Simulated(t, "pe1", simulator.Tunnels(1))
	all := threeNodes(t, pe1)
	all.give(1)
	list := all[0].List(t, gpb.SubscriptionList_STREAM, gt.OnChange(), "/te/tunnels/tunnel/config/name")
	list.Subscription = append(list.Subscription, all[0].List(t, gpb.SubscriptionList_STREAM, gt.Sample(20*time.Millisecond), owner).GetSubscription()...)
	stream := all[0].Open(t, list)
	stream.Sync()

	all[1].kill()
	pe1.Agent.SetFaults(simulator.Faults{FailSubtree: "mplsTunnelTable"})
	all.give(2)
	stream.Await(gt.Leaves{owner: "gw2"})
	if stream.Next(3); len(stream.Deletes) > 0 {
		t.Errorf("a table that cannot be read led to the deletes %v", stream.Deletes)
	}
	pe1.Agent.Router().Update(func(tx *simulator.Tx) { tx.RemoveSubtree("mplsTunnelTable") })
	pe1.Agent.SetFaults(simulator.Faults{})
	stream.Await(gt.Leaves{tunnel + "/config/name": gt.Absent})
}

// The owner must be held back, so that it merges updates as for any slow client.
func TestAStalledClientIsNotQueuedFor(t *testing.T) {
	all := threeNodes(t, gt.Simulated(t, "pe1", simulator.Tunnels(1)))
	all.give(1)
	var sent, taken atomic.Int64
	all[1].Handle("flood", func(_ context.Context, _ cluster.Call, emit func(cluster.Report) error) error {
		for emit(cluster.Report{Router: "pe1", Messages: [][]byte{make([]byte, 100<<10)}}) == nil {
			sent.Add(1)
		}
		return nil
	})
	_ = all[0].Follow(t.Context(), cluster.Call{Kind: "flood", Routers: []string{"pe1"}}, cluster.Follower{Report: func(cluster.Report, bool) error {
		all[0].Read(t, owner) // which shares the connection, and gives the flood time
		if ahead := sent.Load() - taken.Add(1); ahead > 10 {
			t.Errorf("the owner is %d reports ahead", ahead)
		} else if taken.Load() < 50 {
			return nil
		}
		return context.Canceled
	}})
}

func TestMembersThatPointAtEachOtherMakeNoLoop(t *testing.T) {
	pe1 := gt.Simulated(t, "pe1", simulator.Tunnels(1))
	all := threeNodes(t, pe1)
	a, b := all[0].Member, all[1].Member
	a.See(map[*cluster.Member][]string{a: nil, b: {"pe1"}})
	b.See(map[*cluster.Member][]string{b: nil, a: {"pe1"}})
	var asked [2]atomic.Int64
	for i, m := range []*cluster.Member{a, b} {
		m.Handle("ask", func(_ context.Context, _ cluster.Call, emit func(cluster.Report) error) error {
			if asked[i].Add(1) < 3 {
				return emit(m.Absent("pe1"))
			}
			return emit(cluster.Report{Router: "pe1"})
		})
	}
	if _, err := a.Order(t.Context(), cluster.Call{Kind: "ask", Routers: []string{"pe1"}}); err != nil || asked[0].Load() != 0 || asked[1].Load() != 3 {
		t.Errorf("got %v after gw0 was asked %d times and gw1 %d", err, asked[0].Load(), asked[1].Load())
	}

	b.SetTargets(nil)
	_, err := all[0].TryGet(t, all[0].GetRequest(t, gpb.Encoding_PROTO, owner))
	gt.WantCode(t, err, codes.Unavailable, "pe1", "gw1", "target list differs")
}

func TestASetIsNotSentAgainAfterItsOwnerIsLost(t *testing.T) {
	pe1 := gt.Simulated(t, "pe1", simulator.Tunnels(1))
	all := threeNodes(t, pe1)
	all.give(1)
	set := func() error {
		down := &gpb.TypedValue{Value: &gpb.TypedValue_StringVal{StringVal: "DOWN"}}
		_, err := all[0].Set(t.Context(), &gpb.SetRequest{Prefix: all[0].Prefix(), Update: []*gpb.Update{{Path: gt.Path(t, tunnel+"/config/admin-status"), Val: down}}})
		return err
	}
	hold, outcome, killed := pe1.Agent.HoldSet(1), make(chan error), make(chan bool)
	go func() { outcome <- set() }()
	<-hold.Reached
	go func() {
		all[1].kill()
		close(killed)
	}()
	gt.WantCode(t, <-outcome, codes.Unavailable, "gw1 was lost", "read the router")
	hold.Release()
	<-killed

	// One that cannot have arrived waits for the next owner.
	go func() { outcome <- set() }()
	all.give(2)
	if err := <-outcome; err != nil {
		t.Error(err)
	}
}

func filesOf(ca, own certtest.Pair) cluster.TLSFiles {
	return cluster.TLSFiles{CA: ca.CertFile, Cert: own.CertFile, Key: own.KeyFile}
}

func TestOnlyAMemberIsHeard(t *testing.T) {
	ca, other := certtest.NewCA(t), certtest.NewCA(t)
	files := filesOf(ca, ca.Issue(t, "gw", "mibgate-member"))
	for name, c := range map[string]struct {
		files         cluster.TLSFiles
		presented     certtest.Pair
		listed, heard bool
	}{
		"a key in etcd":                     {listed: true, heard: true},
		"a key that is not in etcd":         {},
		"another key than the listed one":   {listed: true, presented: ca.Issue(t, "gw", "mibgate-member")},
		"the members' CA":                   {files: files, heard: true},
		"the members' CA, without the name": {files: files, listed: true, presented: ca.Issue(t, "mibgate-member", "noc.example.net")},
		"another CA":                        {files: files, listed: true, presented: other.Issue(t, "gw", "mibgate-member")},
	} {
		t.Run(name, func(t *testing.T) {
			caller, callee, heard := newNode(t, "gw0", c.files), newNode(t, "gw1", c.files), false
			callee.Handle("ask", func(context.Context, cluster.Call, func(cluster.Report) error) error {
				heard = true
				return nil
			})
			if c.presented.Leaf != nil {
				caller.Present(c.presented.Certificate)
			}
			if caller.See(map[*cluster.Member][]string{callee.Member: {"pe1"}}); c.listed {
				callee.See(map[*cluster.Member][]string{caller.Member: nil})
			}
			err := caller.Owner("pe1").Call(t.Context(), cluster.Call{Kind: "ask", User: "sdn"}, cluster.Report.Err)
			if callee.kill(); heard != c.heard || (err == nil) != c.heard {
				t.Errorf("heard is %t, with %v", heard, err)
			}
		})
	}
}

func TestCheck(t *testing.T) {
	ca, other := certtest.NewCA(t), certtest.NewCA(t)
	own := ca.Issue(t, "gw", "mibgate-member")
	for want, c := range map[string]struct {
		etcd, peer cluster.TLSFiles
		clientCA   string
	}{
		"<nil>":                             {etcd: filesOf(other, own), peer: filesOf(ca, own), clientCA: other.CertFile},
		"a CA of their own":                 {peer: filesOf(ca, own), clientCA: ca.CertFile},
		"lacks the DNS name mibgate-member": {peer: filesOf(ca, ca.Issue(t, "gw"))},
		"unknown authority":                 {peer: filesOf(other, own)},
		"holds no certificate":              {etcd: cluster.TLSFiles{CA: own.KeyFile}},
		"does not match":                    {etcd: cluster.TLSFiles{Cert: own.CertFile, Key: ca.KeyFile}},
	} {
		err := cluster.Check(cluster.Config{Etcd: []string{"https://etcd.example.net:2379"}, EtcdTLS: c.etcd, PeerTLS: c.peer}, c.clientCA)
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestEveryRouterIsAccountedForByTheDeadline(t *testing.T) {
	all := threeNodes(t, gt.Simulated(t, "pe1", simulator.Tunnels(1)), gt.Simulated(t, "pe2", simulator.Tunnels(1)), gt.Simulated(t, "pe3", simulator.Tunnels(1)))
	for _, n := range all {
		n.See(map[*cluster.Member][]string{all[0].Member: {"pe1"}, all[1].Member: {"pe2"}})
	}
	all[1].kill()
	all[0].Handle("ask", func(_ context.Context, _ cluster.Call, emit func(cluster.Report) error) error {
		return emit(cluster.Report{Router: "pe1"})
	})
	gt.Eventually(t, func() error {
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		defer cancel()
		got := map[string]string{}
		err := all[0].Gather(ctx, cluster.Call{Kind: "ask", Routers: []string{"pe1", "pe2", "pe3"}}, func(r cluster.Report) error {
			got[r.Router] = fmt.Sprint(r.Err())
			return nil
		})
		for router, want := range map[string]string{"pe1": "<nil>", "pe2": "its owner is gw1, and it cannot be reached", "pe3": "knows of no owner"} {
			if err != nil || !strings.Contains(got[router], want) {
				return errors.Join(fmt.Errorf("got %v", got), err)
			}
		}
		return nil
	})
}
