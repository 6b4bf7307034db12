package codec

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

func oid(tb testing.TB, text string) snmpclient.OID {
	tb.Helper()
	parsed, err := snmpclient.ParseOID(text)
	if err != nil {
		tb.Fatal(err)
	}
	return parsed
}

func everyIndex() map[string]Index {
	all := maps.Clone(indexes)
	all["enum"] = enumIndex(map[int64]string{0: "NONE", 4: "FOUR"})
	return all
}

// indexExamples are worked from the SMI's rules (RFC 2578 section 7.7) and the standards' examples.
var indexExamples = []struct{ codec, arcs, key string }{
	{"number", "4294967295", "4294967295"},
	{"enum", "4", "FOUR"},
	{"lsr-id", "3221225985", "192.0.2.1"},
	{"lsr-id", "328", "328"},
	{"hex", "4.0.0.0.21", "0x00000015"},
	{"hex", "1.0", "0x00"},
	{"optional-hex", "0", "0x"},
	{"text", "3.109.110.103", "mng"},
	{"text", "0", "-"},
	{"implied-text", "116.111.45.97", "to-a"},
	{"oid", "2.0.0", "0.0"},
	{"octet-number", "1", "1"},
	{"octets-number", "0.0.4.210", "1234"},
	{"opaque-number", "5", "0x00000005"},
	{"opaque-number", "0", "0x00"},
	{"opaque-pair", "10.17", "0x0000000a00000011"},
	{"opaque-pair", "0.0", "0x00"},
	{"inet-address", "1.4.192.0.2.65", "192.0.2.65"},
	{"inet-address", "2.16.32.1.13.184.0.0.0.0.0.0.0.0.0.0.0.1", "2001:db8::1"},
	{"optional-address", "0.0", "none"},
	{"address", "4.192.0.2.65", "192.0.2.65"},
	{"sub-group", "1.4.192.0.2.1.132", "132@192.0.2.1"},
	{"sub-group", "0.0.0", "none"},
	{"inet-prefix", "1.4.232.1.1.1.32", "232.1.1.1/32"},
	{"inet-prefix", "1.4.0.0.0.0.32", "0.0.0.0/32"},
	{"inet-prefix", "0.0.0", "any"},
	{"prefix", "4.0.0.0.0.0", "0.0.0.0/0"},
	{"prefix", "16.32.1.13.184.0.0.0.0.0.0.0.0.0.0.0.1.64", "2001:db8::1/64"},
	{"inet-source", "1.4.198.51.100.0.24", "198.51.100.0/24"},
	{"inet-host", "1.4.232.1.1.1", "232.1.1.1/32"},
	{"inet-host-and-number", "1.4.198.51.100.7.2", "198.51.100.7/32"},
	{"ipv4-host", "232.1.1.1", "232.1.1.1/32"},
	{"ipv4-and-mask", "198.51.100.0.255.255.255.128", "198.51.100.0/25"},
	{"route-distinguisher", "8.0.0.253.232.0.0.0.1", "65000:1"},
	{"route-distinguisher", "8.0.1.192.0.2.1.0.1", "192.0.2.1:1"},
	{"route-distinguisher", "8.0.2.0.1.0.0.0.7", "65536:7"},
	{"route-distinguisher", "8.0.2.0.0.253.232.0.1", "0x00020000fde80001"}, // 65000:1 is taken
	{"route-distinguisher", "8.54.53.48.48.48.58.49.48", "65000:10"},       // as text
}

// roundTrip decodes a key from the front of an index, and checks that it and its
// text form encode to just what was taken.
func roundTrip(t *testing.T, name string, c Index, index snmpclient.OID) (key value.Value, ok bool) {
	t.Helper()
	arcs := Arcs{Rest: index}
	if key = c.Decode(&arcs); arcs.Err != nil {
		return key, false
	}
	if key.Kind() != c.Kind || key.String() == "" {
		t.Fatalf("%s: %s decodes to %#v", name, index, key)
	}
	taken := index[:len(index)-len(arcs.Rest)]
	if c.Encode == nil || taken == "" {
		return key, true
	}
	for _, form := range []value.Value{key, value.Text(key.String())} {
		if got, err := c.Encode(form); err != nil || got != taken {
			t.Fatalf("%s: %s decodes to %s, which encodes to %s, %v", name, taken, key, got, err)
		}
	}
	return key, true
}

func TestIndexExamples(t *testing.T) {
	all, untried := everyIndex(), everyIndex()
	for _, e := range indexExamples {
		delete(untried, e.codec)
		if key, ok := roundTrip(t, e.codec, all[e.codec], oid(t, e.arcs)); !ok || key.String() != e.key {
			t.Errorf("%s: %s decodes to %s (ok: %v), want %s", e.codec, e.arcs, key, ok, e.key)
		}
	}
	if len(untried) > 0 {
		t.Errorf("there are no examples of %v", slices.Sorted(maps.Keys(untried)))
	}
}

// Random arcs are seldom an index, so each case is an example with a few changed.
func TestEveryIndexRoundTrips(t *testing.T) {
	all, random := everyIndex(), rand.New(rand.NewPCG(1, 2))
	edges := []uint32{0, 1, 2, 4, 16, 32, 33, '*', '-', '\\', 'x', 128, 255, 256, 65535, 65536, 1<<24 - 1, 1 << 24, 1<<32 - 1}
	for _, e := range indexExamples {
		example, decoded := oid(t, e.arcs), 0
		for range 2000 {
			arcs := make([]uint32, example.Len()+random.IntN(3))
			for i := range arcs {
				switch {
				case i < example.Len() && random.IntN(4) > 0:
					arcs[i] = example.Arc(i)
				case random.IntN(2) == 0:
					arcs[i] = edges[random.IntN(len(edges))]
				default:
					arcs[i] = random.Uint32N(256)
				}
			}
			if _, ok := roundTrip(t, e.codec, all[e.codec], snmpclient.NewOID(arcs...)); ok {
				decoded++
			}
		}
		if decoded < 100 {
			t.Errorf("%s: only %d variants of %s decoded", e.codec, decoded, e.arcs)
		}
	}
}

func FuzzIndex(f *testing.F) {
	for _, e := range indexExamples {
		f.Add(string(oid(f, e.arcs)))
	}
	all := everyIndex()
	f.Fuzz(func(t *testing.T, raw string) {
		index := snmpclient.OID(raw[:len(raw)&^3])
		for name, c := range all {
			key, _ := roundTrip(t, name, c, index)
			for _, kind := range []string{"RSVP_TE_P2MP", "MLDP_P2MP", "PIM_SSM", "INGRESS_REPLICATION", "TRANSPORT_TUNNEL"} {
				decodeProviderTunnel(kind, octetsOf(key))
			}
		}
	})
}

func TestIndexesThatDoNotDecode(t *testing.T) {
	for _, c := range []struct{ codec, arcs, reason string }{
		{"hex", "4.0.0.1", "a length in it runs past its end"},
		{"hex", "4294967295.1", "a length in it runs past its end"},
		{"hex", "1.256", "an octet in it is above 255"},
		{"hex", "0", "a part of it is empty"},
		{"enum", "3", "a number in it is not in its enumeration"},
		{"opaque-pair", "3", "it ends too soon"},
		{"inet-address", "2.4.192.0.2.1", "an address in it does not fit its type"},
		{"inet-prefix", "1.4.232.1.1.1.33", "a prefix in it is longer than its address"},
		{"prefix", "3.1.2.3.24", "an address in it is neither IPv4 nor IPv6"},
		{"ipv4-and-mask", "198.51.100.0.255.0.255.0", "a mask in it has a gap"},
	} {
		arcs := Arcs{Rest: oid(t, c.arcs)}
		if everyIndex()[c.codec].Decode(&arcs); arcs.Err == nil || arcs.Err.Error() != c.reason {
			t.Errorf("%s: %s fails with %v, want %q", c.codec, c.arcs, arcs.Err, c.reason)
		}
	}
}

func TestKeysThatAnIndexCannotHold(t *testing.T) {
	for _, c := range []struct{ codec, key string }{
		{"number", "4294967296"}, {"enum", "FIVE"}, {"octet-number", "256"}, {"implied-text", "-"},
		{"opaque-number", "0x05"}, {"opaque-number", "0x00000000"}, {"opaque-pair", "0x00000005"},
		{"inet-host", "232.1.1.0/24"}, {"ipv4-host", "ff3e::1/128"}, {"ipv4-and-mask", "2001:db8::/32"}, {"ipv4-and-mask", "any"},
	} {
		if arcs, err := everyIndex()[c.codec].Encode(value.Text(c.key)); err == nil {
			t.Errorf("%s: %s encodes to %s", c.codec, c.key, arcs)
		}
	}
}
