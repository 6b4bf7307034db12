package settest

import (
	"testing"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestEntriesAreMadeFromTheirKeysAlone(t *testing.T) {
	const crossConnect = "/lsr/cross-connects/cross-connect[index=0x09][in-segment=0x09][out-segment=0x00]"
	b := newBench(t, simulator.Empty())
	b.apply(updating("/lsr/in-segments/in-segment[index=0x09]", "{}"))
	b.apply(updating(crossConnect+"/config/lsp-id", "'0x0102'"))
	b.apply(updating(newTunnel, "{}"))
	b.Read(t, "/te", "/lsr").Want(t, gatewaytest.Leaves{
		crossConnect + "/state/admin-status": "UP", crossConnect + "/state/oper-status": "UP", newTunnel + "/state/admin-status": "DOWN",
	})
}

func TestAHopWithoutALengthIsOneHost(t *testing.T) {
	const length = firstHop + "/config/prefix-length"
	b := newBench(t, simulator.Empty())
	for _, c := range []struct{ request, want string }{
		{updating(firstHop+"/config/address", "'2001:db8::1'"), "128"},
		{replacing(firstHop+"/config", "{address: '2001:db8::2'}"), "128"},
		{updating(length, "64"), "64"},
		{updating(firstHop+"/config/address", "'2001:db8:1::'"), "64"},
		{deleting(length), "128"},
		{updating(firstHop+"/config/address", "192.0.2.1"), "32"},
		{updating(firstHop+"/config", "{address: '2001:db8::', prefix-length: 32}"), "32"},
	} {
		b.apply(c.request)
		b.Read(t, firstHop).Want(t, gatewaytest.Leaves{length: c.want})
	}
}
