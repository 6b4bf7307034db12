package codec

import (
	"encoding/hex"
	"slices"
	"testing"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

type raws = []snmpclient.Value

func integer(n int64) snmpclient.Value {
	return snmpclient.Value{Type: snmpclient.Integer, Number: uint64(n)}
}

func numeric(t snmpclient.Type, n uint64) snmpclient.Value {
	return snmpclient.Value{Type: t, Number: n}
}

func octets(s string) snmpclient.Value {
	return snmpclient.Value{Type: snmpclient.OctetString, Octets: s}
}

func pointerTo(arcs ...uint32) snmpclient.Value {
	return snmpclient.Value{Type: snmpclient.ObjectIdentifier, Octets: string(snmpclient.NewOID(arcs...))}
}

const (
	v4     = "\xc0\x00\x02\x09"
	v6     = "\x20\x01\x0d\xb8\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01"
	zeroV6 = "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"
	fails  = "an error"
)

func column(t *testing.T, name string, objects int) Column {
	t.Helper()
	c, err := NewColumn(Spec{Type: name, Objects: objects, Names: map[int64]string{0: "ZERO", 1: "ONE", 9: "NINE"}})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestColumnsThatDecodeAndEncode(t *testing.T) {
	for _, c := range []struct {
		codec string
		raw   raws
		want  value.Value
	}{
		{"unsigned", raws{numeric(snmpclient.Gauge32, 1<<32-1)}, value.Uint(1<<32 - 1)},
		{"integer", raws{integer(7)}, value.Uint(7)},
		{"boolean", raws{integer(2)}, value.Bool(false)},
		{"enum", raws{integer(9)}, value.Text("NINE")},
		{"open-enum", raws{integer(9)}, value.Text("NINE")},
		{"open-enum", raws{integer(2048)}, value.Uint(2048)},
		{"bits", raws{octets("\x80\x40")}, value.List("ZERO", "NINE")},
		{"bits", raws{octets("\x00\x00")}, value.Value{}},
		{"storage-type", raws{integer(3)}, value.Text("NON_VOLATILE")},
		{"text", raws{octets("a b")}, value.Text("a b")},
		{"hex", raws{octets("\x01\x02")}, value.Text("0x0102")},
		{"octets-number", raws{octets("\x00\x00\x04\xd2")}, value.Uint(1234)},
		{"opaque-number", raws{integer(5)}, value.Text("0x00000005")},
		{"opaque-number", raws{integer(0)}, value.Text("0x00")},
		{"pointer", raws{pointerTo(0, 0)}, value.Value{}},
		{"inet-address", raws{integer(2), octets(v6)}, value.Text("2001:db8::1")},
		{"inet-address", raws{integer(0), octets("")}, value.Value{}},
		{"split-address", raws{integer(1), octets(v4), octets(zeroV6)}, value.Text("192.0.2.9")},
		{"split-address", raws{integer(2), octets(zeroV6[:4]), octets(v6)}, value.Text("2001:db8::1")},
		{"route-distinguisher", raws{octets("\x00\x00\xfd\xe8\x00\x00\x00\x01")}, value.Text("65000:1")},
		{"route-distinguisher", raws{octets("")}, value.Value{}},
	} {
		codec := column(t, c.codec, len(c.raw))
		if got, err := codec.Decode(c.raw); err != nil || got != c.want {
			t.Errorf("%s: %v decodes to %q, %v; want %q", c.codec, c.raw, got, err, c.want)
		}
		if got, err := codec.Encode(c.want); err != nil || !slices.Equal(got, c.raw) {
			t.Errorf("%s: %q encodes to %v, %v; want %v", c.codec, c.want, got, err, c.raw)
		}
	}
}

func TestColumnsAsAgentsSendThem(t *testing.T) {
	var missing snmpclient.Value
	for _, c := range []struct {
		codec string
		raw   raws
		want  string
	}{
		{"unsigned", raws{integer(1)}, "1"},
		{"unsigned", raws{integer(-1)}, fails},
		{"unsigned", raws{octets("1")}, fails},
		{"boolean", raws{integer(0)}, fails},
		{"optional-boolean", raws{integer(0)}, "false"},
		{"optional-boolean", raws{integer(2)}, ""},
		{"enum", raws{integer(2)}, fails},
		{"bits", raws{octets("other(0)")}, fails},
		{"text", raws{octets("a\xff\x00\x00")}, `a\xff`},
		{"key-text", raws{octets("-\x00")}, `\x2d`},
		{"first-text", raws{octets(""), octets("b")}, "b"},
		{"next-index", raws{octets("0")}, "0x00"},
		{"counted-hex", raws{octets("\x09abcdefghi")}, "0x616263646566676869"},
		{"counted-hex", raws{octets("\x03\x00\x00\x01")}, ""},
		{"counter", raws{numeric(snmpclient.Counter64, 0), numeric(snmpclient.Counter32, 5)}, "0"},
		{"counter", raws{missing, numeric(snmpclient.Counter32, 5)}, "5"},
		{"interval", raws{integer(150)}, "1500000000"},
		{"inet-address", raws{integer(1), octets("192.0.2.62")}, "192.0.2.62"},
		{"inet-address", raws{integer(2), octets(v4)}, fails},
		{"inet-address", raws{integer(1), octets("abc")}, fails},
		{"hop-address", raws{integer(4), octets(v4)}, "192.0.2.9"},
		{"split-address", raws{integer(3), octets(v4), missing}, ""},
		{"split-length", raws{integer(32), integer(64), integer(2)}, "64"},
		{"route-distinguisher", raws{octets("65000:1\x00")}, "65000:1"},
		{"route-distinguisher", raws{octets("\x01\x0b" + v4 + "\x00\x05")}, "192.0.2.9:5"},
		{"route-distinguisher", raws{octets("a:b")}, "0x613a62"},
		{"interface-pointer", raws{pointerTo(1, 3, 6, 1, 2, 1, 31, 1, 1, 1, 1, 12)}, "12"},
		{"interface-pointer", raws{pointerTo(1, 3, 6, 1, 12)}, fails},
		{"active-head-name", raws{integer(1), integer(1), octets("a")}, "a"},
		{"active-head-name", raws{integer(2), integer(1), octets("a")}, ""},
		// RFC 2579's example: 1992-5-26,13:30:15.0,-4:0.
		{"date-and-time", raws{octets("\x07\xc8\x05\x1a\x0d\x1e\x0f\x00-\x04\x00")}, "706901415000000000"},
		{"date-and-time", raws{octets("\x07\xc8\x05\x1a\x11\x1e\x0f\x05")}, "706901415500000000"},
		{"date-and-time", raws{octets("\x00\x00\x01\x01\x00\x00\x00\x00")}, ""},
		{"date-and-time", raws{octets("\x07\xc8\x02\x1e\x00\x00\x00\x00")}, fails}, // 30 February
	} {
		v, err := column(t, c.codec, len(c.raw)).Decode(c.raw)
		got := v.String()
		if err != nil {
			got = fails
		}
		if got != c.want {
			t.Errorf("%s: %v decodes to %q, %v; want %q", c.codec, c.raw, v, err, c.want)
		}
	}
}

func TestASelectorHidesAColumnAndIsWrittenWithIt(t *testing.T) {
	c, err := NewColumn(Spec{Type: "octets-number", Objects: 2, When: new(int64(3))})
	if err != nil {
		t.Fatal(err)
	}
	as := octets("\x00\x00\xfd\xe8")
	if got, err := c.Decode(raws{integer(1), as}); got.Present() || err != nil {
		t.Errorf("under another selector it decodes to %q, %v", got, err)
	}
	if got, err := c.Encode(value.Uint(65000)); err != nil || !slices.Equal(got, raws{integer(3), as}) {
		t.Errorf("it encodes to %v, %v", got, err)
	}
}

// The layouts are those of RFC 8502's L2L3VpnMcastProviderTunnelId.
func TestProviderTunnelIdentifiers(t *testing.T) {
	const six = "20010db8000000000000000000000001"
	text := value.Text
	for _, c := range []struct {
		kind, id string
		want     providerTunnel
	}{
		{"RSVP_TE_P2MP", "c0000201" + "00000004" + "00000148", providerTunnel{root: text("192.0.2.1"), tunnelID: value.Uint(4), p2mpID: text("328")}},
		{"RSVP_TE_P2MP", six + "00000004" + "00000148", providerTunnel{root: text("2001:db8::1"), tunnelID: value.Uint(4), p2mpID: text("328")}},
		{"RSVP_TE_P2MP", "00000148" + "00000004" + six, providerTunnel{root: text("2001:db8::1"), tunnelID: value.Uint(4), p2mpID: text("328")}},
		{"RSVP_TE_P2MP", "c0000201", providerTunnel{}},
		{"MLDP_P2MP", "06000104" + "c0000241" + "0007" + "01000400000007", providerTunnel{root: text("192.0.2.65"), opaque: text("0x01000400000007")}},
		{"MLDP_MP2MP", "07000210" + six + "0009" + "01", providerTunnel{root: text("2001:db8::1")}},
		{"MLDP_P2MP", "060001ff", providerTunnel{}},
		{"PIM_ASM", "c0000201" + "ef010101", providerTunnel{root: text("192.0.2.1"), group: text("239.1.1.1")}},
		{"PIM_BIDIR", six + "ff3e0000000000000000000000000001", providerTunnel{root: text("2001:db8::1"), group: text("ff3e::1")}},
		{"PIM_SSM", "e8000009", providerTunnel{group: text("232.0.0.9")}},
		{"PIM_SSM", "e8000009" + "00000000", providerTunnel{group: text("232.0.0.9")}},
		{"INGRESS_REPLICATION", six, providerTunnel{endpoint: text("2001:db8::1")}},
		{"TRANSPORT_TUNNEL", "c0000201" + "00000009", providerTunnel{root: text("192.0.2.1")}},
		{"NONE", "", providerTunnel{}},
	} {
		id, _ := hex.DecodeString(c.id)
		if got := decodeProviderTunnel(c.kind, id); got != c.want {
			t.Errorf("%s %s decodes to %+v, want %+v", c.kind, c.id, got, c.want)
		}
	}
}
