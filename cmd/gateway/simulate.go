package main

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/snmpdump"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A simulation is what the flags of simulate ask for.
type simulation struct {
	scenario, walk                 string
	tunnels, destinations, routers int
	engineID, trapVersion          string
	flap, rebootAfter              time.Duration
	options                        simulator.Options
	user                           snmpclient.User
	faults                         simulator.Faults
}

func newSimulateCommand() *cobra.Command {
	var s simulation
	cmd := &cobra.Command{
		Use:   "simulate",
		Short: "Run an SNMP agent that plays an MPLS router",
		Long:  "Run an SNMP agent that plays an MPLS router. It prints each router's address on a line of its own, and serves until interrupted.",
		Example: `  gateway simulate --scenario p2mp-branch
  gateway simulate --tunnels 100 --routers 1000 --listen 127.0.0.1:0
  gateway simulate --walk pe1.snmpwalk --delay 20ms`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return s.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&s.scenario, "scenario", "p2mp-root", "the router's `NAME`: "+strings.Join(simulator.Scenarios(), ", "))
	flags.IntVar(&s.tunnels, "tunnels", 0, "play the head end of `N` tunnels")
	flags.IntVar(&s.destinations, "destinations", 0, "play the root of a P2MP tree with `N` destinations")
	flags.StringVar(&s.walk, "walk", "", "replay an snmpwalk or snmprec `FILE`")
	flags.IntVar(&s.routers, "routers", 1, "serve `N` such routers, on consecutive ports or, with port 0, on free ones")
	flags.StringVar(&s.options.Listen, "listen", "127.0.0.1:1161", "the UDP `ADDRESS` to serve on")
	flags.StringVar(&s.options.Community, "community", "public", "the SNMPv1 and SNMPv2c community, which may also write")
	flags.IntVar(&s.options.MaxSize, "max-size", simulator.DefaultMaxSize, "the most `BYTES` in a reply")
	flags.StringVar(&s.user.Name, "user", "", "the `NAME` of an SNMPv3 user")
	flags.StringVar((*string)(&s.user.Auth), "auth", "", "the user's authentication `PROTOCOL`: md5, sha1, sha224, sha256, sha384 or sha512")
	flags.StringVar((*string)(&s.user.AuthPassword), "auth-password", "", "the user's authentication `PASSWORD`")
	flags.StringVar((*string)(&s.user.Priv), "priv", "", "the user's privacy `PROTOCOL`: des, aes128, aes192, aes256, aes192c or aes256c")
	flags.StringVar((*string)(&s.user.PrivPassword), "priv-password", "", "the user's privacy `PASSWORD`")
	flags.StringVar(&s.engineID, "engine-id", "", "the SNMPv3 engine id in `HEX` (default random)")
	flags.StringVar(&s.options.Traps.Address, "trap-to", "", "send notifications to this `HOST:PORT`")
	flags.StringVar(&s.trapVersion, "trap-version", "v2c", "their SNMP `VERSION`: v1, v2c or v3")
	flags.BoolVar(&s.options.Traps.Inform, "inform", false, "send informs instead of traps")
	flags.DurationVar(&s.flap, "flap", 0, "take a destination, or else a tunnel or link, down and up again, changing at this `INTERVAL`")
	flags.DurationVar(&s.rebootAfter, "reboot-after", 0, "reboot once, after this `TIME`")
	flags.DurationVar(&s.faults.Delay, "delay", 0, "answer each request after this `TIME`")
	flags.Float64Var(&s.faults.Loss, "loss", 0, "lose this `FRACTION` of exchanges, from 0 to 1")
	flags.Uint64Var(&s.faults.Seed, "seed", 1, "the `NUMBER` that decides which are lost")
	flags.BoolVar(&s.faults.Silent, "silent", false, "answer nothing")
	cmd.MarkFlagsMutuallyExclusive("scenario", "tunnels", "destinations", "walk")
	cmd.MarkFlagsRequiredTogether("auth", "auth-password")
	cmd.MarkFlagsRequiredTogether("priv", "priv-password")
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc("scenario", cobra.FixedCompletions(simulator.Scenarios(), cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func (s *simulation) run(cmd *cobra.Command) error {
	if err := errors.Join(s.checkNumbers(), s.completeOptions()); err != nil {
		return err
	}
	addresses, err := consecutiveAddresses(s.options.Listen, s.routers)
	if err != nil {
		return err
	}
	model, err := s.router(cmd)
	if err != nil {
		return err
	}
	agents := make([]*simulator.Agent, len(addresses))
	for i, address := range addresses {
		router, options, faults := model, s.options, s.faults
		if len(addresses) > 1 {
			router = model.Clone()
			router.Put("sysName", simulator.Scalar, simulator.Text(fmt.Sprint("router-", i+1)))
		}
		options.Listen, faults.Seed = address, faults.Seed+uint64(i)
		if agents[i], err = simulator.Serve(router, options); err != nil {
			return err
		}
		defer agents[i].Close()
		agents[i].SetFaults(faults)
	}

	group, ctx := errgroup.WithContext(cmd.Context())
	for _, agent := range agents {
		fmt.Fprintln(cmd.OutOrStdout(), agent.Addr())
		group.Go(func() error { return s.play(ctx, agent, cmd.ErrOrStderr()) })
	}
	return group.Wait()
}

func (s *simulation) checkNumbers() error {
	const mostTunnels = 1_000_000 // about 3 GB
	switch {
	case s.tunnels < 0 || s.tunnels > mostTunnels:
		return fmt.Errorf("--tunnels %d: want 0 to %d", s.tunnels, mostTunnels)
	case s.destinations < 0 || s.destinations > simulator.MostDestinations:
		return fmt.Errorf("--destinations %d: want 0 to %d", s.destinations, simulator.MostDestinations)
	case s.routers < 1 || s.routers > math.MaxUint16:
		return fmt.Errorf("--routers %d: want 1 to %d", s.routers, math.MaxUint16)
	case !(s.faults.Loss >= 0 && s.faults.Loss <= 1):
		return fmt.Errorf("--loss %v: want a fraction from 0 to 1, such as 0.05 for 5%%", s.faults.Loss)
	case min(s.faults.Delay, s.flap, s.rebootAfter) < 0:
		return errors.New("--delay, --flap and --reboot-after must not be negative")
	}
	return nil
}

// completeOptions fills in the options that no flag sets directly.
func (s *simulation) completeOptions() error {
	id, err := hex.DecodeString(strings.TrimPrefix(s.engineID, "0x"))
	version, known := map[string]snmpclient.Version{"v1": snmpclient.V1, "v2c": snmpclient.V2c, "v3": snmpclient.V3}[s.trapVersion]
	switch {
	case err != nil:
		return fmt.Errorf("--engine-id %q: want pairs of hexadecimal digits", s.engineID)
	case len(id) > 0 && s.routers > 1:
		return errors.New("--engine-id cannot go with --routers, as no two engines may share an id")
	case !known:
		return fmt.Errorf("--trap-version %q: want v1, v2c or v3", s.trapVersion)
	case s.options.Community == "":
		return errors.New("--community must not be empty")
	case s.user.Name == "" && (s.user != snmpclient.User{} || version == snmpclient.V3):
		return errors.New("SNMPv3 needs --user")
	case s.user.Name != "":
		s.options.Users = []snmpclient.User{s.user}
	}
	s.options.EngineID, s.options.Traps.Version = string(id), version
	return nil
}

// consecutiveAddresses counts up from first's port, unless that is 0.
func consecutiveAddresses(first string, n int) ([]string, error) {
	host, portText, err := net.SplitHostPort(first)
	port, portErr := strconv.ParseUint(portText, 10, 16)
	if err != nil || portErr != nil {
		return nil, fmt.Errorf("--listen %q: want HOST:PORT, such as 127.0.0.1:1161", first)
	}
	step := min(port, 1)
	if port+step*uint64(n-1) > math.MaxUint16 {
		return nil, fmt.Errorf("--listen %s: there are not %d ports from there on", first, n)
	}
	addresses := make([]string, n)
	for i := range addresses {
		addresses[i] = net.JoinHostPort(host, strconv.FormatUint(port+step*uint64(i), 10))
	}
	return addresses, nil
}

func (s *simulation) router(cmd *cobra.Command) (*simulator.Router, error) {
	switch given := cmd.Flags().Changed; {
	case given("tunnels"):
		return simulator.Tunnels(s.tunnels), nil
	case given("destinations"):
		return simulator.Tree(s.destinations), nil
	case given("walk"):
		dump, err := snmpdump.Read(s.walk)
		if err != nil {
			return nil, err
		}
		for _, warning := range dump.Warnings {
			fmt.Fprintln(cmd.ErrOrStderr(), value.Printable(warning))
		}
		return simulator.Replay(dump.Varbinds), nil
	}
	return simulator.Scenario(s.scenario)
}

// play flaps and reboots one router until ctx ends. A notification that fails
// is only logged, since its receiver may be away for a while.
func (s *simulation) play(ctx context.Context, agent *simulator.Agent, log io.Writer) error {
	var flap func(toUp bool) error
	if s.flap > 0 {
		if flap = agent.Flapper(); flap == nil {
			return errors.New("--flap: the router has no destination, tunnel or link that is up")
		}
	}
	var reboot <-chan time.Time
	if s.rebootAfter > 0 {
		reboot = time.After(s.rebootAfter)
	}
	for isUp, flaps := true, time.Tick(s.flap); ; {
		var err error
		select {
		case <-ctx.Done():
			return nil
		case <-flaps:
			isUp = !isUp
			err = flap(isUp)
		case <-reboot:
			err = agent.ColdStart()
		}
		if err != nil {
			fmt.Fprintf(log, "%s: %v\n", agent.Addr(), err)
		}
	}
}
