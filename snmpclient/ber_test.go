package snmpclient

import (
	"encoding/hex"
	"math"
	"slices"
	"testing"

	"github.com/gosnmp/gosnmp"
)

func TestDecodeValue(t *testing.T) {
	malformed := Value{Type: Malformed}
	for wire, want := range map[string]Value{
		"0201ff":                 {Type: Integer, Number: math.MaxUint64},
		"02020080":               {Type: Integer, Number: 128},
		"028200010a":             {Type: Integer, Number: 10}, // a padded length
		"0200":                   malformed,
		"0209010000000000000000": malformed,
		"04044e6f74e9":           text("Not\xe9"),
		"0400":                   text(""),
		"0603813403":             {Type: ObjectIdentifier, Octets: string(oid("2.100.3"))}, // X.690's example
		"06062b8fffffff7f":       {Type: ObjectIdentifier, Octets: string(oid("1.3.4294967295"))},
		"06062b9080808000":       malformed, // an arc of 2^32
		"06022b81":               malformed,
		"0600":                   malformed,
		"4004c0000201":           {Type: IPAddress, Octets: "\xc0\x00\x02\x01"},
		"4000":                   malformed,
		"410500ffffffff":         {Type: Counter32, Number: math.MaxUint32},
		"4104ffffffff":           {Type: Counter32, Number: math.MaxUint32}, // no sign octet
		"41050100000000":         malformed,
		"4100":                   malformed,
		"420107":                 {Type: Gauge32, Number: 7},
		"470107":                 {Type: Gauge32, Number: 7},
		"430107":                 {Type: TimeTicks, Number: 7},
		"460900ffffffffffffffff": {Type: Counter64, Number: math.MaxUint64},
		"4609010000000000000000": malformed,
		"0500":                   {},
		"8000":                   {},
		"8100":                   {},
		"5f0107":                 malformed,
	} {
		b, _ := hex.DecodeString(wire)
		r := newBERReader(b)
		if got := decodeValue(r.next()); got != want || *r.failed {
			t.Errorf("%s = %v, want %v", wire, got, want)
		}
	}
}

func readResponse(datagram []byte) (pdu, error) {
	whole := newBERReader(datagram)
	message := whole.sequence()
	message.integer()
	message.octets()
	return message.pdu()
}

// reencode sends varbinds through gosnmp's encoder. It returns nil if one cannot be sent.
func reencode(varbinds []Varbind) []byte {
	packet, err := request{kind: gosnmp.GetResponse, varbinds: varbinds}.packet()
	if err != nil {
		return nil
	}
	datagram, _ := marshal(packet)
	return datagram
}

// FuzzBER checks that whatever is read survives gosnmp's encoder unchanged.
func FuzzBER(f *testing.F) {
	all := []Varbind{
		{entry, Value{Type: Integer, Number: math.MaxUint64 - math.MaxInt32}}, {entry + row(1), text("\x00\xff")},
		{entry, Value{Type: ObjectIdentifier, Octets: string(oid("0.0"))}}, {entry, Value{Type: IPAddress, Octets: "\xc0\x00\x02\x01"}},
		{entry, Value{Type: Counter32, Number: math.MaxUint32}}, {entry, Value{Type: Gauge32, Number: 1 << 31}},
		{entry, Value{Type: TimeTicks}}, {entry, Value{Type: Counter64, Number: math.MaxUint64}}, {entry, Value{}},
	}
	if got, err := readResponse(reencode(all)); err != nil || !slices.Equal(got.varbinds, all) {
		f.Fatalf("read %v, %v; want %v", got.varbinds, err, all)
	}
	f.Add(reencode(all))
	f.Add(message{}.reply(object{entry, berEndOfView}, object{entry, []byte{0x40, 8}}).bytes())
	f.Fuzz(func(t *testing.T, datagram []byte) {
		first, err := readResponse(datagram)
		if err != nil {
			return
		}
		for _, vb := range first.varbinds {
			want := []Varbind{vb.public()}
			if again := reencode(want); again != nil {
				if got, err := readResponse(again); err != nil || !slices.Equal(got.varbinds, want) {
					t.Errorf("%v came back as %v, %v", want, got.varbinds, err)
				}
			}
		}
	})
}
