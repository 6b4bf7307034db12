package codec

import (
	"encoding/binary"
	"net/netip"

	"github.com/mibgate/mibgate/internal/value"
)

// A providerTunnel is the parts of the tunnel identifier in a PMSI Tunnel
// attribute, as RFC 8502 lays them out. Those that a type lacks are absent, as
// are all of an identifier whose size does not fit its type.
type providerTunnel struct {
	root, group, endpoint value.Value
	tunnelID, p2mpID      value.Value // of RSVP-TE
	opaque                value.Value // of mLDP
}

func decodeProviderTunnel(kind string, id []byte) (t providerTunnel) {
	switch half := len(id) / 2; kind {
	case "RSVP_TE_P2MP":
		return rsvpTunnel(id)
	case "MLDP_P2MP", "MLDP_MP2MP":
		return mldpTunnel(id)
	case "PIM_SSM", "PIM_ASM", "PIM_BIDIR":
		switch len(id) {
		case 4, 16: // S-PMSIs that are signalled over UDP have only the group
			t.group = addressOf(id)
		case 8, 32:
			t.root, t.group = addressOf(id[:half]), addressOf(id[half:])
			// There the group comes first, and the rest may be padding.
			if first, _ := netip.AddrFromSlice(id[:half]); first.IsMulticast() {
				t.root, t.group = value.Value{}, t.root
			}
		}
	case "INGRESS_REPLICATION":
		t.endpoint = addressOf(id)
	case "TRANSPORT_TUNNEL":
		if len(id) == 8 || len(id) == 32 {
			t.root = addressOf(id[:half])
		}
	}
	return t
}

func addressOf(octets []byte) value.Value {
	if addr, ok := netip.AddrFromSlice(octets); ok {
		return value.Text(addr.String())
	}
	return value.Value{}
}

// rsvpTunnel reads the extended tunnel id, two reserved octets, the tunnel id
// and the P2MP id. RSVP's SESSION object has the first and last the other way
// round, so an agent may too; that shows where the address would begin with 0.
func rsvpTunnel(id []byte) providerTunnel {
	if len(id) != 12 && len(id) != 24 {
		return providerTunnel{}
	}
	root, middle, p2mp := id[:len(id)-8], id[len(id)-8:], id[len(id)-4:]
	if id[0] == 0 && id[8] != 0 {
		p2mp, middle, root = id, id[4:], id[8:]
	}
	return providerTunnel{
		root:     addressOf(root),
		tunnelID: value.Uint(uint64(binary.BigEndian.Uint16(middle[2:]))),
		p2mpID:   value.LSRID(binary.BigEndian.Uint32(p2mp)),
	}
}

// mldpTunnel reads a FEC element of RFC 6388: a type, an address family, the
// root with its length, and the opaque value with its length.
func mldpTunnel(id []byte) providerTunnel {
	const header, opaqueLength = 4, 2
	if len(id) < header || len(id) < header+int(id[3])+opaqueLength {
		return providerTunnel{}
	}
	end := header + int(id[3])
	t := providerTunnel{root: addressOf(id[header:end])}
	if opaque := id[end+opaqueLength:]; len(opaque) > 0 && len(opaque) == int(binary.BigEndian.Uint16(id[end:])) {
		t.opaque = value.Hex(string(opaque))
	}
	return t
}

// tunnelPart derives a column from the keys that hold a tunnel's type and identifier.
func tunnelPart(kind value.Kind, pick func(providerTunnel) value.Value) Derived {
	return Derived{Keys: 2, Kind: kind, Apply: func(keys []value.Value) value.Value {
		return pick(decodeProviderTunnel(keys[0].String(), octetsOf(keys[1])))
	}}
}
