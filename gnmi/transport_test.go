package gnmi_test

import (
	"context"
	"log/slog"
	"net"
	"testing"
	"testing/synctest"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"
	reflection "google.golang.org/grpc/reflection/grpc_reflection_v1"
	"google.golang.org/grpc/test/bufconn"

	"github.com/mibgate/mibgate/gnmi"
	"github.com/mibgate/mibgate/internal/device"
	gt "github.com/mibgate/mibgate/internal/gatewaytest"
)

func TestReflectionDescribesTheService(t *testing.T) {
	stream, err := reflection.NewServerReflectionClient(gt.Start(t).Conn).ServerReflectionInfo(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	request := &reflection.ServerReflectionRequest_FileContainingSymbol{FileContainingSymbol: "gnmi.gNMI"}
	if err := stream.Send(&reflection.ServerReflectionRequest{MessageRequest: request}); err != nil {
		t.Fatal(err)
	}
	if response, err := stream.Recv(); err != nil || len(response.GetFileDescriptorResponse().GetFileDescriptorProto()) == 0 {
		t.Errorf("got %v, %v", response, err)
	}
}

// gRPC's default policy would close this connection at the third ping.
func TestAClientMayPingEveryTenSeconds(t *testing.T) {
	catalog := gt.Catalog(t)
	synctest.Test(t, func(t *testing.T) {
		listener := bufconn.Listen(1 << 16)
		server := gnmi.NewServer(gnmi.Config{Catalog: catalog, Fleet: device.NewFleet(), Log: slog.New(slog.DiscardHandler)})
		go func() { _ = server.Serve(listener) }()
		defer server.Stop()
		client := gt.Dial(t, "passthrough:///gateway", insecure.NewCredentials(),
			grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) }),
			grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 10 * time.Second, PermitWithoutStream: true}))
		if _, err := client.Capabilities(t.Context(), &gpb.CapabilityRequest{}); err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Minute) // of the test's own clock
		defer cancel()
		if client.Conn.WaitForStateChange(ctx, connectivity.Ready) {
			t.Errorf("the connection became %s", client.Conn.GetState())
		}
	})
}
