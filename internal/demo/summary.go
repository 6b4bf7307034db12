package demo

import (
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
)

// Summary reads every router through gNMI over TLS, and describes what it has.
func (d *Demo) Summary(ctx context.Context) (string, error) {
	creds, err := credentials.NewClientTLSFromFile(d.CAFile(), "localhost")
	if err != nil {
		return "", err
	}
	conn, err := grpc.NewClient(d.Address(), grpc.WithTransportCredentials(creds), grpc.WithNoProxy())
	if err != nil {
		return "", err
	}
	defer conn.Close()
	var text strings.Builder
	fmt.Fprintf(&text, "%d simulated routers speak SNMP. This is what gNMI over TLS at %s reads from them.\n", len(routers), d.Address())
	for i, r := range routers {
		response, err := gpb.NewGNMIClient(conn).Get(ctx, &gpb.GetRequest{Prefix: &gpb.Path{Target: r.name, Origin: "mibgate"}, Encoding: gpb.Encoding_PROTO})
		if err != nil {
			return "", fmt.Errorf("reading %s: %w", r.name, err)
		}
		all := assemble(response.GetNotification())
		fmt.Fprintf(&text, "\n%s: %s (SNMP at %s)\n", r.name, r.about, d.agents[i].Addr())
		draw(&text, "", append(describeTunnels(all), describeVPNs(all)...))
	}
	return text.String(), nil
}

// A line is a line of the summary, with those that hang from it.
type line struct {
	text  string
	below []line
}

func draw(out *strings.Builder, indent string, lines []line) {
	for i, l := range lines {
		fork, trunk := "├─ ", "│  "
		if i == len(lines)-1 {
			fork, trunk = "└─ ", "   "
		}
		out.WriteString(indent + fork + l.text + "\n")
		draw(out, indent+trunk, l.below)
	}
}

func describeTunnels(all *entry) (lines []line) {
	for _, tunnel := range all.lists["tunnel"] {
		l := line{text: tunnel.format(`tunnel {index}/{instance} "{name}", {type} {role}, {ingress} -> {egress}: {oper-status}`)}
		if tunnel.leaves["type"] != "P2MP" {
			l.text += tunnel.format(", {counters/packets} packets, {counters/octets} octets")
		}
		destinations := slices.Clone(tunnel.lists["destination"])
		for _, branch := range tunnel.lists["branch"] {
			b := line{text: branch.format("branch {interface}, label {out-label}: {counters/packets} packets, {counters/octets} octets")}
			destinations = slices.DeleteFunc(destinations, func(destination *entry) bool {
				beyond := destination.leaves["branch"] == branch.leaves["id"]
				if beyond {
					b.below = append(b.below, describeDestination(destination))
				}
				return beyond
			})
			l.below = append(l.below, b)
		}
		for _, destination := range destinations {
			l.below = append(l.below, describeDestination(destination))
		}
		lines = append(lines, l)
	}
	return lines
}

func describeDestination(destination *entry) line {
	var route []string
	for _, hop := range destination.lists["hop"] {
		if address := hop.leaves["address"]; strings.Contains(hop.path, "/actual-route/") && address != destination.leaves["address"] {
			route = append(route, address)
		}
	}
	text := destination.format("destination {address}: {oper-status}")
	if len(route) > 0 {
		text += ", via " + strings.Join(route, " ")
	}
	return line{text: text}
}

// describeVPNs follows each customer flow to its PMSI, and that to its tunnel.
func describeVPNs(all *entry) (lines []line) {
	for _, vrf := range all.lists["vrf"] {
		l := line{text: vrf.format("multicast VPN {name}")}
		for _, route := range all.lists["route"] {
			if route.leaves["vrf"] != vrf.leaves["name"] {
				continue
			}
			text := route.format("customer ({source}, {group})")
			if pmsi := all.follow(route.leaves["pmsi"]); pmsi != nil {
				text += " -> " + strings.ToUpper(path.Base(pmsi.path)) + pmsi.format(" of type {provider-tunnel/type}")
				if tunnel := all.follow(pmsi.leaves["provider-tunnel/te-tunnel"]); tunnel != nil {
					text += tunnel.format(" -> tunnel {index}/{instance}")
				}
			}
			l.below = append(l.below, line{text: text})
		}
		lines = append(lines, l)
	}
	return lines
}
