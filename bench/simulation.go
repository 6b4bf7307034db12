package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"time"

	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/snmpclient"
)

// simulationVariable makes this program a simulator, whose CPU and garbage are
// then nobody else's. It prints its routers' addresses, answers each line of
// input with their load since the last, and ends when its input does.
const simulationVariable = "MIBGATE_BENCH_SIMULATION"

// A scenario says which routers to simulate. With neither tunnels nor
// destinations, they are empty.
type scenario struct {
	Tunnels, Destinations int
	Routers               int // 1 if zero
	Delay                 time.Duration
	// DeadEvery, if not zero, makes each router with a multiple for its number silent.
	DeadEvery int
}

func (s scenario) dead(router int) bool { return s.DeadEvery > 0 && router%s.DeadEvery == 0 }

// A security is the credentials that a manager uses. The routers accept both.
type security string

const (
	v2c security = "v2c"
	v3  security = "v3 authPriv"

	community = "public"
	user      = "bench"
	password  = "loopback-only"
)

// load is what routers were asked for.
type load struct{ Requests, Values, MostInFlight int }

// A simulation is a running simulator.
type simulation struct {
	process
	addresses []string
	input     io.Writer
	output    *json.Decoder
}

func simulate(ctx context.Context, s scenario) (*simulation, error) {
	spec, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, "/proc/self/exe")
	cmd.Env, cmd.Stderr = append(os.Environ(), simulationVariable+"="+string(spec)), os.Stderr
	sim := &simulation{process: process{cmd}}
	if sim.input, err = cmd.StdinPipe(); err != nil {
		return nil, err
	}
	output, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, err
	}
	sim.output = json.NewDecoder(output)
	if err := sim.output.Decode(&sim.addresses); err != nil {
		sim.stop()
		return nil, fmt.Errorf("the simulator did not start: %w", err)
	}
	return sim, nil
}

// takeLoad returns the load since it was last called.
func (s *simulation) takeLoad() (l load, err error) {
	if _, err = fmt.Fprintln(s.input); err == nil {
		err = s.output.Decode(&l)
	}
	return l, err
}

// observe returns what a process spent while work ran, and asked of the routers.
func (s *simulation) observe(p process, work func() error) (u usage, err error) {
	if _, err = s.takeLoad(); err != nil {
		return u, err
	}
	own, err := s.measure(func() (err error) {
		u, err = p.measure(work)
		return err
	})
	if err != nil {
		return u, err
	}
	u.simulator = own.cpu
	u.load, err = s.takeLoad()
	return u, err
}

// serveSimulation is the simulator's side.
func serveSimulation(spec string) error {
	var s scenario
	if err := json.Unmarshal([]byte(spec), &s); err != nil {
		return fmt.Errorf("%s: %w", simulationVariable, err)
	}
	model := simulator.Empty()
	if s.Tunnels > 0 {
		model = simulator.Tunnels(s.Tunnels)
	} else if s.Destinations > 0 {
		model = simulator.Tree(s.Destinations)
	}
	options := simulator.Options{Community: community, Users: []snmpclient.User{
		{Name: user, Auth: "sha256", AuthPassword: password, Priv: "aes128", PrivPassword: password},
	}}
	if s.Routers > 1 {
		options.Users = nil // deriving keys for each would take seconds
	}
	agents, addresses := make([]*simulator.Agent, max(s.Routers, 1)), []string{}
	for i := range agents {
		router := model
		if i > 0 {
			router = model.Clone()
		}
		var err error
		if agents[i], err = simulator.Serve(router, options); err != nil {
			return err
		}
		agents[i].SetFaults(simulator.Faults{Delay: s.Delay, Silent: s.dead(i)})
		addresses = append(addresses, agents[i].Addr())
	}
	runtime.GC() // or collecting what building left behind would hold up the first job
	output := json.NewEncoder(os.Stdout)
	err := output.Encode(addresses)
	for input := bufio.NewScanner(os.Stdin); err == nil && input.Scan(); {
		var l load
		for _, agent := range agents {
			counts := agent.Counts()
			agent.ResetCounts()
			l = load{l.Requests + counts.Requests, l.Values + counts.Values, max(l.MostInFlight, counts.MostInFlight)}
		}
		err = output.Encode(l)
	}
	return err
}
