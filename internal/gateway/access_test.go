package gateway_test

import (
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"golang.org/x/crypto/bcrypt"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	reflectionpb "google.golang.org/grpc/reflection/grpc_reflection_v1"
	"google.golang.org/grpc/status"

	"github.com/mibgate/mibgate/internal/certtest"
	"github.com/mibgate/mibgate/internal/gatewaytest"
)

// A standing is what a caller has been granted.
type standing int

const (
	unconnected  standing = iota // refused by TLS
	refused                      // not logged in
	reader                       // of all routers
	writer                       // of all routers
	narrowWriter                 // of pe1, and not of core1
)

type caller struct {
	login
	is standing
}

func setAdminStatus(t *testing.T, c *gatewaytest.Client, to string) error {
	t.Helper()
	_, err := c.Set(t.Context(), &gpb.SetRequest{Prefix: c.Prefix(), Update: []*gpb.Update{
		{Path: gatewaytest.Path(t, adminStatus), Val: &gpb.TypedValue{Value: &gpb.TypedValue_StringVal{StringVal: to}}},
	}})
	return err
}

// rpcs returns every RPC of the gateway. Each gives all that it was answered.
func rpcs(t *testing.T) map[string]func(*gatewaytest.Client) (string, error) {
	t.Helper()
	subscribe := func(mode gpb.SubscriptionList_Mode) func(*gatewaytest.Client) (string, error) {
		return func(c *gatewaytest.Client) (string, error) {
			rpc, err := c.Subscribe(t.Context())
			if err != nil {
				return "", err
			}
			_ = rpc.Send(&gpb.SubscribeRequest{Request: &gpb.SubscribeRequest_Subscribe{Subscribe: c.List(t, mode, nil, operStatus, "/device/state/reachable")}})
			for answers := ""; ; {
				response, err := rpc.Recv()
				if answers += response.String(); err != nil || response.GetSyncResponse() {
					return answers, err
				}
			}
		}
	}
	return map[string]func(*gatewaytest.Client) (string, error){
		"Get": func(c *gatewaytest.Client) (string, error) {
			response, err := c.Get(t.Context(), c.GetRequest(t, gpb.Encoding_JSON, operStatus, "/device"))
			return response.String(), err
		},
		"ONCE": subscribe(gpb.SubscriptionList_ONCE), "POLL": subscribe(gpb.SubscriptionList_POLL), "STREAM": subscribe(gpb.SubscriptionList_STREAM),
		"Set": func(c *gatewaytest.Client) (string, error) { return "", setAdminStatus(t, c, "UP") },
		"Capabilities": func(c *gatewaytest.Client) (string, error) {
			_, err := c.Capabilities(t.Context(), &gpb.CapabilityRequest{})
			return "", err
		},
		"reflection": func(c *gatewaytest.Client) (string, error) {
			rpc, err := reflectionpb.NewServerReflectionClient(c.Conn).ServerReflectionInfo(t.Context())
			if err == nil {
				_ = rpc.Send(&reflectionpb.ServerReflectionRequest{MessageRequest: &reflectionpb.ServerReflectionRequest_ListServices{}})
				_, err = rpc.Recv()
			}
			return "", err
		},
		"health": func(c *gatewaytest.Client) (string, error) {
			response, err := healthpb.NewHealthClient(c.Conn).Check(t.Context(), &healthpb.HealthCheckRequest{Service: "gnmi.gNMI"})
			return response.String(), err
		},
	}
}

// wantCode is the policy. The router is named as a target, or is "port" for core1's own port.
func wantCode(is standing, rpc, router string) codes.Code {
	switch {
	case is == unconnected:
		return codes.Unavailable
	case rpc == "health":
		return codes.OK
	case is == refused:
		return codes.Unauthenticated
	case rpc == "Capabilities", rpc == "reflection":
		return codes.OK
	case rpc == "Set" && is == reader, is == narrowWriter && router == "port":
		return codes.PermissionDenied
	case is == narrowWriter && router == "core1":
		return codes.NotFound
	case rpc == "Set" && router == "*":
		return codes.InvalidArgument
	}
	return codes.OK
}

func (g *running) tryRPCs(t *testing.T, who string, c caller) {
	t.Helper()
	main := g.dial(t, "", c.login)
	clients := map[string]*gatewaytest.Client{"port": g.dial(t, "core1", c.login), "pe1": main.To("pe1"), "core1": main.To("core1"), "*": main.To("*")}
	if c.is == refused {
		clients = map[string]*gatewaytest.Client{"port": clients["port"]} // each refusal takes half a second
	}
	for router, client := range clients {
		for name, rpc := range rpcs(t) {
			answer, err := rpc(client)
			fmt.Fprintln(&g.said, answer, err)
			want := wantCode(c.is, name, router)
			if status.Code(err) != want {
				t.Errorf("%s, %s of %s: got %v, want %s", who, name, router, err, want)
			}
			// The caller's own words may be repeated to it.
			if shown := strings.Contains(strings.ReplaceAll(fmt.Sprint(answer, err), `"core1";`, ""), "core1"); shown && c.is == narrowWriter {
				t.Errorf("%s, %s of %s: core1 is revealed in %s %v", who, name, router, answer, err)
			} else if !shown && router == "*" && err == nil && answer != "" && name != "health" && c.is != narrowWriter {
				t.Errorf("%s, %s of *: core1 is missing", who, name)
			}
		}
	}
}

// pages maps each HTTP route to the router that it is about: core1, pe1, all (*) or none.
var pages = map[string]string{
	"/healthz": "", "/metrics": "*", "/": "*",
	"/routers/pe1": "pe1", "/routers/pe1/tunnels/1/0/192.168.100.1/192.168.101.1": "pe1",
	"/routers/core1": "core1", "/routers/core1/tunnels/1/0/192.168.100.1/192.168.101.1": "core1",
}

func (g *running) tryPages(t *testing.T, who string, c caller) {
	t.Helper()
	_, port, _ := net.SplitHostPort(g.HTTPAddress())
	for path, router := range pages {
		want := http.StatusOK
		switch {
		case c.is == unconnected:
			want = 0
		case c.is == refused && path != "/healthz":
			want = http.StatusUnauthorized
		case c.is == narrowWriter && router == "core1":
			want = http.StatusNotFound
		}
		code, body := g.fetchFrom(t, "https://127.0.0.1:"+port+path, "", c.login)
		if code != want {
			t.Errorf("%s, %s: got %d, want %d: %s", who, path, code, want, body)
		}
		if seesAll := c.is == reader || c.is == writer; router != "core1" && strings.Contains(body, "core1") != (router == "*" && seesAll) {
			t.Errorf("%s, %s: core1 is wrongly shown or hidden", who, path)
		}
	}
}

func TestEveryRPCAndPageForEveryKindOfCaller(t *testing.T) {
	t.Parallel()
	hash, err := bcrypt.GenerateFromPassword([]byte(secret+"-hashed"), bcrypt.MinCost)
	if err != nil {
		t.Fatal(err)
	}
	ca := certtest.NewCA(t)
	issued := func(name string, dnsNames ...string) *certtest.Pair { return new(ca.Issue(t, name, dnsNames...)) }
	clientCA := "tls: {client-ca: " + ca.CertFile + "}\n"
	users := fmt.Sprintf(`allow-anonymous: true # which must not get anyone past the users
users:
  plain: {password: %[1]s}
  hashed: {password: %[2]q, role: write}
  narrow: {password: %[1]s, role: write, targets: ["pe*"]}
  robot.example.net: {role: write}
  typo: {password: %[1]s, role: write}
  nameonly: {password: %[1]s, role: write}
`, secret, hash)

	var trying sync.WaitGroup
	var withUsers *running
	for access, callers := range map[string]map[string]caller{
		clientCA + users: {
			"nobody":                         {login{}, refused},
			"a username alone":               {login{username: "nameonly"}, refused},
			"a wrong password":               {login{username: "typo", password: secret + "-wrong"}, refused},
			"a plain password":               {login{username: "plain", password: secret}, reader},
			"a hashed password":              {login{username: "hashed", password: secret + "-hashed"}, writer},
			"a user of some routers":         {login{username: "narrow", password: secret}, narrowWriter},
			"a certificate by its DNS name":  {login{certificate: issued("Robot", "robot.example.net")}, writer},
			"a certificate of some routers":  {login{certificate: issued("narrow")}, narrowWriter},
			"a certificate and another name": {login{username: "hashed", certificate: issued("plain")}, reader},
			"a certificate and a password":   {login{username: "plain", password: secret, certificate: issued("hashed")}, reader},
			"a certificate for no user":      {login{certificate: issued("stranger")}, refused},
			"a certificate of another CA":    {login{certificate: new(certtest.NewCA(t).Issue(t, "hashed"))}, unconnected},
		},
		"users: {noc: {password: " + secret + "}}\n": {
			"a password in the name's place": {login{username: secret, password: "noc"}, refused},
		},
		clientCA: {
			"no certificate":  {login{}, refused},
			"a password only": {login{username: "noc", password: secret}, refused},
			"any certificate": {login{certificate: issued("anyone")}, writer},
		},
		"allow-anonymous: true\n": {
			"anyone":                    {login{}, writer},
			"anyone, with any password": {login{username: "admin", password: secret}, writer},
		},
	} {
		g := start(t, access+"http: 0.0.0.0:0\ntargets:\n"+target("pe1", agent(t), "write: true")+target("core1", agent(t), "write: true", "listen: 127.0.0.1:0"))
		if strings.HasSuffix(access, users) {
			withUsers = g
		}
		for who, c := range callers {
			trying.Go(func() {
				g.tryRPCs(t, who, c)
				g.tryPages(t, who, c)
			})
		}
	}
	trying.Wait()
	withUsers.wantSaid(t, `"a login failed","user":"typo","from":"127.0.0.1:`, "for want of the write role", "robot.example.net@127.0.0.1:", `mibgate_sets_total{outcome="PERMISSION_DENIED"}`)
	if strings.Contains(withUsers.said.String(), string(hash)) {
		t.Error("a password's hash was shown")
	}
}

func TestLoopbackPagesNeedAPasswordIfThereIsOne(t *testing.T) {
	t.Parallel()
	routers := "http: 127.0.0.1:0\ntargets:\n" + target("pe1", agent(t)) + target("core1", agent(t))
	g := start(t, routers)
	if code, _ := g.fetch(t, "/", login{}); code != http.StatusOK {
		t.Errorf("without users, the page gives %d", code)
	}
	g.mustReload(t, routers+"users: {narrow: {password: "+secret+", targets: pe1}}")
	for path, want := range map[string]int{"/": http.StatusUnauthorized, "/metrics": http.StatusOK, "/healthz": http.StatusOK} {
		if code, _ := g.fetch(t, path, login{}); code != want {
			t.Errorf("%s: got %d, want %d", path, code, want)
		}
	}
	if _, body := g.fetch(t, "/metrics", login{username: "narrow", password: secret}); !strings.Contains(body, "pe1") || strings.Contains(body, "core1") {
		t.Errorf("the user's targets are not honoured:\n%s", body)
	}
}
