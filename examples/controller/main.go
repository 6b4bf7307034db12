// Command controller makes an RSVP-TE tunnel through the gateway: it reads the
// next free indexes, builds the entries as schema/model's structs, and sends
// them in one Set.
//
//	go run ./examples/controller -ca ca.pem -target pe1 -name video -from 192.0.2.1 -to 192.0.2.65
//
// A login is taken from GNMI_USERNAME and GNMI_PASSWORD.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/ygot/ygot"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"

	"github.com/mibgate/mibgate/schema/model"
)

// An order is the tunnel to make.
type order struct {
	target, name, from, to string
	kbps                   uint
}

func main() {
	var o order
	address := flag.String("address", "127.0.0.1:9339", "the gateway")
	ca := flag.String("ca", "ca.pem", "the certificate of the gateway's CA")
	flag.StringVar(&o.target, "target", "", "the router, if the gateway has several")
	flag.StringVar(&o.name, "name", "example", "the tunnel's name")
	flag.StringVar(&o.from, "from", "192.0.2.1", "the router's own id")
	flag.StringVar(&o.to, "to", "192.0.2.65", "the id of the tunnel's tail")
	flag.UintVar(&o.kbps, "kbps", 1000, "the bandwidth to reserve")
	flag.Parse()
	if err := run(*address, *ca, o); err != nil {
		log.Fatal(err)
	}
}

func run(address, ca string, o order) error {
	creds, err := credentials.NewClientTLSFromFile(ca, "")
	if err != nil {
		return err
	}
	conn, err := grpc.NewClient(address, grpc.WithTransportCredentials(creds))
	if err != nil {
		return err
	}
	defer conn.Close()
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	if user := os.Getenv("GNMI_USERNAME"); user != "" {
		ctx = metadata.AppendToOutgoingContext(ctx, "username", user, "password", os.Getenv("GNMI_PASSWORD"))
	}
	index, err := makeTunnel(ctx, gpb.NewGNMIClient(conn), o)
	if err == nil {
		fmt.Printf("made tunnel %d\n", index)
	}
	return err
}

func makeTunnel(ctx context.Context, client gpb.GNMIClient, o order) (uint32, error) {
	prefix := &gpb.Path{Origin: "mibgate", Target: o.target, Elem: []*gpb.PathElem{{Name: "te"}}}
	reply, err := client.Get(ctx, &gpb.GetRequest{
		Prefix: prefix, Path: []*gpb.Path{{Elem: []*gpb.PathElem{{Name: "global"}, {Name: "state"}}}}, Encoding: gpb.Encoding_JSON_IETF,
	})
	if err != nil {
		return 0, err
	}
	var global model.MibgateTe_Te_Global_State
	for _, notification := range reply.GetNotification() {
		for _, update := range notification.GetUpdate() {
			if err := model.Unmarshal(update.GetVal().GetJsonIetfVal(), &global); err != nil {
				return 0, err
			}
		}
	}
	index, resourceIndex := global.NextTunnelIndex, global.NextResourceIndex
	if index == nil || resourceIndex == nil || *index == 0 || *resourceIndex == 0 {
		return 0, errors.New("the router offers no free index")
	}

	var te model.MibgateTe_Te
	te.GetOrCreateResources().GetOrCreateResource(*resourceIndex).GetOrCreateConfig().MaxRate = new(uint32(o.kbps))
	tunnel := te.GetOrCreateTunnels().GetOrCreateTunnel(*index, 0, o.from, o.to).GetOrCreateConfig()
	tunnel.Name = &o.name
	tunnel.Resource = new(fmt.Sprintf("/te/resources/resource[index=%d]", *resourceIndex))
	tunnel.SignallingProtocol = model.MibgateTypes_SignallingProtocol_RSVP
	tunnel.AdminStatus = model.MibgateTypes_AdminStatus_UP
	payload, err := ygot.Marshal7951(&te, &ygot.RFC7951JSONConfig{AppendModuleName: true})
	if err != nil {
		return 0, err
	}
	_, err = client.Set(ctx, &gpb.SetRequest{
		Prefix: prefix, Update: []*gpb.Update{{Val: &gpb.TypedValue{Value: &gpb.TypedValue_JsonIetfVal{JsonIetfVal: payload}}}},
	})
	return *index, err
}
