// Package gnmi is the gateway's gNMI service: paths, encodings and subscription
// modes. It is the only package that knows gRPC's status codes.
package gnmi

import (
	"cmp"
	"context"
	"crypto/tls"
	"log/slog"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	_ "google.golang.org/grpc/encoding/gzip" // lets clients compress
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/reflection"
	"google.golang.org/protobuf/proto"

	"github.com/mibgate/mibgate/internal/access"
	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/cluster"
	"github.com/mibgate/mibgate/internal/device"
)

// Config is what one listener serves.
type Config struct {
	Catalog *catalog.Catalog
	Fleet   *device.Fleet
	// Cluster, if set, has every request served by its routers' owners, and Fleet is
	// those that this gateway owns. The server without a Target answers for them.
	Cluster *cluster.Member
	// Target is the router meant by requests that name none, on a port of its own.
	Target string
	// TLS is nil for plain text.
	TLS *tls.Config
	// Guard admits callers. Without one, anyone may do anything.
	Guard *access.Guard
	// Observe, if set, is called as each gNMI RPC begins, with its name, and what
	// it returns is called as the RPC ends.
	Observe func(rpc string) func(codes.Code)
	Log     *slog.Logger
}

type service struct {
	gpb.UnimplementedGNMIServer
	Config
}

// NewServer returns a gRPC server with the gNMI service, health and reflection.
func NewServer(config Config) *grpc.Server {
	config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	s := &service{Config: config}
	if config.Cluster != nil && config.Target == "" {
		s.serveMembers()
	}
	options := []grpc.ServerOption{
		grpc.StreamInterceptor(s.interceptStream),
		grpc.MaxRecvMsgSize(maxRequestBytes),
		grpc.MaxHeaderListSize(maxMetadataBytes),
		grpc.ConnectionTimeout(20 * time.Second),
		// Clients ping every 10s; half of that leaves room for jitter.
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 5 * time.Second, PermitWithoutStream: true}),
		// Pings find clients that have vanished, whose polling would otherwise go on.
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: time.Minute, Timeout: 20 * time.Second}),
		grpc.WaitForHandlers(true),
	}
	if config.TLS != nil {
		options = append(options, grpc.Creds(credentials.NewTLS(config.TLS)))
	}
	server := grpc.NewServer(options...)
	server.RegisterService(s.description(), s)
	healthy := health.NewServer()
	healthy.SetServingStatus(gpb.GNMI_ServiceDesc.ServiceName, healthpb.HealthCheckResponse_SERVING)
	healthpb.RegisterHealthServer(server, healthy)
	reflection.Register(server)
	return server
}

// Capabilities lists the models and encodings, which are the same for every router.
func (s *service) Capabilities(_ context.Context, request *gpb.CapabilityRequest) (*gpb.CapabilityResponse, error) {
	if len(request.GetExtension()) > 0 {
		return nil, unsupportedExtension(request.GetExtension()[0], "Capabilities")
	}
	version, _ := proto.GetExtension(gpb.File_github_com_openconfig_gnmi_proto_gnmi_gnmi_proto.Options(), gpb.E_GnmiService).(string)
	response := &gpb.CapabilityResponse{SupportedEncodings: encodings, GNMIVersion: version}
	for _, module := range s.Catalog.Schema.Modules {
		response.SupportedModels = append(response.SupportedModels, &gpb.ModelData{Name: module.Name, Organization: module.Organization, Version: module.Version})
	}
	return response, nil
}
