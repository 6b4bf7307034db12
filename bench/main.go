// Command bench measures the gateway against Prometheus's snmp_exporter, and at
// scale. It runs both as they are shipped, each as a process of its own, against
// simulated routers in a third. docs/performance.md describes the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A bench is one invocation: its settings, and the figures so far.
type bench struct {
	gateway, exporter string // the programs
	runs              int
	soak              time.Duration
	dir               string // for configuration files
	report            report
}

// A row is a group of lines in the table that are measured together.
type row struct {
	name     string
	measure  func(*bench, context.Context) error
	compares bool // it runs the exporter
}

var rows = []row{
	{name: "walk", measure: (*bench).walk, compares: true},
	{name: "latency", measure: (*bench).latency, compares: true},
	{name: "subscribers", measure: (*bench).subscribers},
	{name: "soak", measure: (*bench).fleet},
	{name: "scale-read", measure: (*bench).scaleReads},
	{name: "scale-set", measure: (*bench).scaleSets},
}

// patience bounds one run of one job, so that a fault cannot hang the benchmark.
const patience = 5 * time.Minute

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context) error {
	if spec := os.Getenv(simulationVariable); spec != "" {
		return serveSimulation(spec)
	}
	var b bench
	flag.StringVar(&b.gateway, "gateway", "bin/gateway", "the gateway's `program`")
	flag.StringVar(&b.exporter, "exporter", "prometheus-snmp-exporter", "snmp_exporter's `program`")
	flag.IntVar(&b.runs, "runs", 5, "how many `times` to measure each row but the soak")
	flag.DurationVar(&b.soak, "soak", 10*time.Minute, "the soak's `length`")
	names := flag.String("rows", rowNames(), "the `rows` to measure, with commas between")
	flag.Parse()
	chosen, err := choose(*names)
	if err == nil {
		err = b.check(chosen)
	}
	if err != nil {
		return err
	}
	if b.dir, err = os.MkdirTemp("", "mibgate-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)

	// A row that fails costs only its own figures.
	var failures []error
	for _, r := range chosen {
		fmt.Fprintf(os.Stderr, "%s: measuring\n", r.name)
		if err := b.report.watchLoad(r.name, func() error { return r.measure(&b, ctx) }); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", r.name, err))
		}
		if ctx.Err() != nil {
			break
		}
	}
	b.report.print(os.Stdout, b.runs)
	return errors.Join(failures...)
}

func rowNames() string {
	var names []string
	for _, r := range rows {
		names = append(names, r.name)
	}
	return strings.Join(names, ",")
}

func choose(names string) (chosen []row, _ error) {
	for name := range strings.SplitSeq(names, ",") {
		i := slices.IndexFunc(rows, func(r row) bool { return r.name == strings.TrimSpace(name) })
		if i < 0 {
			return nil, fmt.Errorf("-rows: there is no row %q; there are %s", name, rowNames())
		}
		chosen = append(chosen, rows[i])
	}
	return chosen, nil
}

func (b *bench) check(chosen []row) error {
	switch {
	case runtime.GOOS != "linux":
		return errors.New("CPU and memory are read from /proc, so this needs Linux")
	case flag.NArg() > 0:
		return fmt.Errorf("unexpected argument %q; see -help", flag.Arg(0))
	case b.runs < 1:
		return fmt.Errorf("-runs %d: want at least 1", b.runs)
	case b.soak < shortestSoak:
		return fmt.Errorf("-soak %s: want at least %s", b.soak, shortestSoak)
	}
	if _, err := exec.LookPath(b.gateway); err != nil {
		return fmt.Errorf("%w; run make build", err)
	}
	if _, err := exec.LookPath(b.exporter); err != nil && slices.ContainsFunc(chosen, func(r row) bool { return r.compares }) {
		return fmt.Errorf("%w; install Debian's package prometheus-snmp-exporter", err)
	}
	return nil
}

// A job is something to measure, in processes that it starts and stops.
type job func(context.Context) (usage, error)

// alternate runs two jobs in turn, so that a disturbance touches both alike.
func (b *bench) alternate(ctx context.Context, subject, base job) (all comparison, _ error) {
	for range b.runs {
		var pair [2]usage
		for i, j := range []job{subject, base} {
			limited, cancel := context.WithTimeout(ctx, patience)
			var err error
			pair[i], err = j(limited)
			if cancel(); err != nil {
				return nil, err
			}
		}
		all = append(all, pair)
	}
	return all, nil
}
