package tree

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/schema"
)

var served = sync.OnceValues(func() (*Schema, error) { return Load(schema.YANG()) })

func resolve(t *testing.T, origin, path string) ([]Match, error) {
	t.Helper()
	s, err := served()
	if err != nil {
		t.Fatal(err)
	}
	elems, err := ParsePath(path)
	if err != nil {
		return nil, err
	}
	return s.Resolve(origin, elems)
}

func TestResolve(t *testing.T) {
	const anyTunnel = "/te/tunnels/tunnel[index=*][instance=*][ingress=*][egress=*]"
	for _, test := range []struct{ origin, path, want string }{
		{"", "/te/global", "[/te/global]"},
		{"mibgate", "/te/global/...", "[/te/global]"},
		{"rfc7951", "/mibgate-te:te/mibgate-te:global", "[/te/global]"},
		{"mibgate-te", "/te/global", "[/te/global]"},
		{"", "/te/resources/*", "[/te/resources/resource[index=*]]"},
		{"", "/te/tunnels/tunnel/*/name", "[" + anyTunnel + "/config/name " + anyTunnel + "/state/name]"},
		{"", "/.../.../integrity", "[" + anyTunnel + "/p2mp/config/integrity " + anyTunnel + "/p2mp/state/integrity]"},
		{"", "/te/.../branch[id=0X0A]", "[" + anyTunnel + "/p2mp/branches/branch[id=0x0a]]"},
		{"", "/te/tunnels/tunnel[egress=0.0.1.72][ingress=3221225985]", "[/te/tunnels/tunnel[index=*][instance=*][ingress=192.0.2.1][egress=328]]"},
		{
			"", "/te/.../destination[address=2001:DB8:0::1][sub-group=0132@192.0.2.1]",
			"[" + anyTunnel + "/p2mp/destinations/destination[address=2001:db8::1][sub-group=132@192.0.2.1][source-sub-group=*]]",
		},
	} {
		if got, err := resolve(t, test.origin, test.path); err != nil || fmt.Sprint(got) != test.want {
			t.Errorf("%s:%s\n got %v, %v\nwant %s", test.origin, test.path, got, err, test.want)
		}
	}
}

func TestResolveRefuses(t *testing.T) {
	for _, test := range []struct {
		origin, path string
		want         error
		mention      string
	}{
		{"", "/te/tunnel", ErrUnknownPath, "tunnels"},
		{"", "/te/global/state/max-hops/more", ErrUnknownPath, "no children"},
		{"openconfig", "/te", ErrUnknownPath, `"te"`},
		{"cli", "/te", ErrUnknownPath, `origin "cli"`},
		{"", "/te/tunnels/tunnel[name=x]", ErrBadKey, "[index][instance][ingress][egress]"},
		{"", "/te/tunnels/tunnel[index=-1]", ErrBadKey, "whole number"},
		{"", "/te/tunnels/tunnel[index=4294967296]", ErrBadKey, "4294967295"},
		{"", `/te/tunnels/tunnel[ingress="192.0.2.1"]`, ErrBadKey, "dotted quad"},
		{"", "/te/tunnels/tunnel[index=]", ErrBadKey, "never empty"},
		{"", "/te/global[index=1]", ErrBadKey, "no key"},
		{"", "/lsr/in-segments/in-segment[index=0x015]", ErrBadKey, "two hex digits"},
		{"", "/lsr/in-segments/in-segment[index=21]", ErrBadKey, "0x"},
	} {
		if _, err := resolve(t, test.origin, test.path); !errors.Is(err, test.want) || !strings.Contains(err.Error(), test.mention) {
			t.Errorf("%s:%s: got %v, want %v with %q", test.origin, test.path, err, test.want, test.mention)
		}
	}
}

// Whatever a path resolves to must resolve to itself again.
func FuzzResolve(f *testing.F) {
	for _, seed := range []string{
		"/", "/.../state", "/*/*/*", "/te/tunnels/tunnel[index=1][ingress=1]", "/lsr/in-segments/in-segment[index=0x00]",
		"/te/.../destination[sub-group=1@::1]", "/a[b", "//", `/a[b=\]]c`, "/interfaces/interface[name=ge-0/0/0:1]",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, path string) {
		matches, _ := resolve(t, "", path)
		for _, m := range matches[:min(len(matches), 3)] {
			if again, err := resolve(t, "", m.String()); err != nil || len(again) != 1 || again[0].String() != m.String() {
				t.Errorf("%q resolves to %s, and that to %v, %v", path, m, again, err)
			}
		}
	})
}

func FuzzPathKeys(f *testing.F) {
	for _, seed := range []string{"ge-0/0/0:1", "10.0.0.0/24", "a//b", "a/../b", `x]y[z=\`, "="} {
		f.Add(seed)
	}
	list := &Node{Name: "list", Parent: &Node{}, Keys: []*Node{{Name: "key"}}}
	f.Fuzz(func(t *testing.T, key string) {
		path := list.Path([]value.Value{value.Text(key)})
		if elems, err := ParsePath(path); err != nil || len(elems) != 1 || elems[0].GetKey()["key"] != key {
			t.Errorf("ParsePath(%q) = %v, %v, want the key %q", path, elems, err, key)
		}
	})
}
