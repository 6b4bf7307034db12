package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"

	"github.com/mibgate/mibgate/internal/request"
	"github.com/mibgate/mibgate/internal/simulator"
)

// A gateway is a running `gateway serve`.
type gateway struct {
	process
	log   logLine
	sim   *simulation
	conns []*grpc.ClientConn
}

func routerName(i int) string { return fmt.Sprint("router-", i) }

// What some jobs add to a router's settings.
const (
	withP2MP  = "mibs: {p2mp: {dialect: draft, root: " + simulator.P2MPDraftRoot + "}}"
	withWrite = "write: true"
)

// serve starts a gateway for the routers, with TLS and every other default.
func (b *bench) serve(ctx context.Context, sim *simulation, how security, settings ...string) (*gateway, error) {
	login := "community: " + community
	if how == v3 {
		login = fmt.Sprintf("v3: {user: %s, auth: sha256, auth-password: %s, priv: aes128, priv-password: %[2]s}", user, password)
	}
	state, err := os.MkdirTemp(b.dir, "gateway")
	if err != nil {
		return nil, err
	}
	var config strings.Builder
	fmt.Fprintf(&config, "listen: 127.0.0.1:0\nhttp: 127.0.0.1:0\nstate-dir: %q\ntargets:\n", state)
	for i, address := range sim.addresses {
		fmt.Fprintf(&config, "  %s: {address: %q, %s}\n", routerName(i), address, strings.Join(append([]string{login}, settings...), ", "))
	}
	file := filepath.Join(state, "gateway.yaml")
	if err := os.WriteFile(file, []byte(config.String()), 0o600); err != nil {
		return nil, err
	}
	p, log, err := start(exec.CommandContext(ctx, b.gateway, "serve", "--config", file, "--log-format", "json"), "serving")
	return &gateway{process: p, log: log, sim: sim}, err
}

func (g *gateway) stop() {
	for _, conn := range g.conns {
		conn.Close()
	}
	g.process.stop()
}

// dial returns a client with a connection of its own.
func (g *gateway) dial() (gpb.GNMIClient, error) {
	creds, err := credentials.NewClientTLSFromFile(g.log.CA, "")
	if err != nil {
		return nil, err
	}
	conn, err := grpc.NewClient(g.log.GNMI, grpc.WithTransportCredentials(creds), grpc.WithNoProxy())
	if err != nil {
		return nil, err
	}
	g.conns = append(g.conns, conn)
	return gpb.NewGNMIClient(conn), nil
}

// observe returns what the gateway spent while work ran.
func (g *gateway) observe(ctx context.Context, work func() error) (usage, error) {
	before, err := g.allocated(ctx)
	if err != nil {
		return usage{}, err
	}
	u, err := g.sim.observe(g.process, work)
	if err != nil {
		return usage{}, fmt.Errorf("the gateway: %w", err)
	}
	after, err := g.allocated(ctx)
	u.allocated = after - before
	return u, err
}

func (g *gateway) allocated(ctx context.Context) (float64, error) {
	const name = "go_memstats_alloc_bytes_total"
	page, err := fetch(ctx, g.log.HTTP, "/metrics")
	if err != nil {
		return 0, err
	}
	_, rest, found := strings.Cut(string(page), "\n"+name+" ")
	if !found {
		return 0, errors.New("the gateway's metrics lack " + name)
	}
	number, _, _ := strings.Cut(rest, "\n")
	return strconv.ParseFloat(number, 64)
}

// A subscription is a path, sent as PROTO.
type subscription struct {
	target, path string
	every        time.Duration // between samples; zero means ONCE
}

// A stream is an open subscription.
type stream struct{ rpc gpb.GNMI_SubscribeClient }

func (s subscription) open(ctx context.Context, client gpb.GNMIClient) (stream, error) {
	path, err := request.ParsePath(s.path)
	if err != nil {
		return stream{}, err
	}
	list := &gpb.SubscriptionList{
		Prefix: &gpb.Path{Target: s.target}, Encoding: gpb.Encoding_PROTO, Mode: gpb.SubscriptionList_ONCE,
		Subscription: []*gpb.Subscription{{Path: path}},
	}
	if s.every > 0 {
		list.Mode = gpb.SubscriptionList_STREAM
		list.Subscription[0].Mode, list.Subscription[0].SampleInterval = gpb.SubscriptionMode_SAMPLE, uint64(s.every)
	}
	rpc, err := client.Subscribe(ctx)
	if err != nil {
		return stream{}, err
	}
	return stream{rpc}, rpc.Send(&gpb.SubscribeRequest{Request: &gpb.SubscribeRequest_Subscribe{Subscribe: list}})
}

// next returns the next notification, or nil for the sync.
func (st stream) next() (*gpb.Notification, error) {
	response, err := st.rpc.Recv()
	return response.GetUpdate(), err
}

// untilSync passes on the notifications that come before the sync.
func (st stream) untilSync(use func(*gpb.Notification) error) error {
	for {
		n, err := st.next()
		if n == nil {
			return err
		}
		if err := use(n); err != nil {
			return err
		}
	}
}

// once passes on all that is at a path.
func once(ctx context.Context, client gpb.GNMIClient, path string, use func(*gpb.Notification) error) error {
	st, err := subscription{path: path}.open(ctx, client)
	if err != nil {
		return err
	}
	return st.untilSync(use)
}
