package openconfig_test

import (
	"net/netip"
	"testing"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
)

// A bench is a writable router behind a gateway.
type bench struct {
	*gatewaytest.Gateway
	t      *testing.T
	agent  *sim.Agent
	router *sim.Router
}

func newBench(t *testing.T, router *sim.Router, adjust ...func(*gatewaytest.Target)) *bench {
	t.Helper()
	target := gatewaytest.Simulated(t, "pe1", router)
	target.RouterID = netip.MustParseAddr(head)
	for _, f := range adjust {
		f(target)
	}
	return &bench{gatewaytest.Start(t, target), t, target.Agent, router}
}

func disruptive(target *gatewaytest.Target) { target.AllowDisruption = true }

// An op is one operation of a Set.
type op struct{ verb, path, json string }

func update(path, json string) op  { return op{"update", path, json} }
func replace(path, json string) op { return op{"replace", path, json} }
func remove(path string) op        { return op{"delete", path, ""} }

func (b *bench) try(ops ...op) error {
	request := &gpb.SetRequest{}
	for _, o := range ops {
		u := &gpb.Update{Path: gatewaytest.Path(b.t, o.path), Val: &gpb.TypedValue{Value: &gpb.TypedValue_JsonIetfVal{JsonIetfVal: []byte(o.json)}}}
		switch o.verb {
		case "update":
			request.Update = append(request.Update, u)
		case "replace":
			request.Replace = append(request.Replace, u)
		default:
			request.Delete = append(request.Delete, u.GetPath())
		}
	}
	_, err := b.Set(b.t.Context(), request)
	return err
}

// set sends a request, and checks that sending it again changes nothing.
func (b *bench) set(ops ...op) {
	b.t.Helper()
	if err := b.try(ops...); err != nil {
		b.t.Fatal(err)
	}
	b.agent.ResetCounts()
	if err := b.try(ops...); err != nil || b.agent.Counts().Sets > 0 {
		b.t.Errorf("the same Set again sent %d SETs: %v", b.agent.Counts().Sets, err)
	}
}

// readsBack checks that the router has every leaf of a payload.
func (b *bench) readsBack(path, json string) {
	b.t.Helper()
	want := leaves{}
	val := &gpb.TypedValue{Value: &gpb.TypedValue_JsonIetfVal{JsonIetfVal: []byte(json)}}
	if err := want.Apply(&gpb.Notification{Update: []*gpb.Update{{Path: gatewaytest.Path(b.t, path), Val: val}}}); err != nil || len(want) == 0 {
		b.t.Fatal(want, err)
	}
	b.Read(b.t, path).Want(b.t, want)
}

func (b *bench) wantRows(table string, want int) {
	b.t.Helper()
	if got := len(b.router.Rows(table)); got != want {
		b.t.Errorf("%s has %d rows, want %d", table, got, want)
	}
}

func (b *bench) wantConfiguration(want map[string]string) {
	b.t.Helper()
	if diff := cmp.Diff(want, b.router.Configuration()); diff != "" {
		b.t.Error(diff)
	}
}
