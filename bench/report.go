package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"text/tabwriter"
	"time"
)

// A quantity is one side of a usage.
type quantity struct {
	name   string
	of     func(usage) float64
	format func(float64) string
}

var (
	wallTime     = quantity{"time", func(u usage) float64 { return u.wall.Seconds() }, seconds}
	cpuTime      = quantity{"CPU", func(u usage) float64 { return u.cpu.Seconds() }, seconds}
	peakMemory   = quantity{"peak memory", func(u usage) float64 { return u.peak }, megabytes}
	allocation   = quantity{"allocated", func(u usage) float64 { return u.allocated }, megabytes}
	requests     = quantity{"SNMP requests", func(u usage) float64 { return float64(u.load.Requests) }, whole}
	values       = quantity{"SNMP values", func(u usage) float64 { return float64(u.load.Values) }, whole}
	simulatorCPU = quantity{"the simulator's CPU", func(u usage) float64 { return u.simulator.Seconds() }, seconds}
	inFlight     = quantity{"most in flight", func(u usage) float64 { return float64(u.load.MostInFlight) }, whole}
)

func seconds(s float64) string {
	if s < 1 {
		return rounded(s*1e3) + " ms"
	}
	return rounded(s) + " s"
}

func megabytes(bytes float64) string { return rounded(bytes/1e6) + " MB" }
func whole(n float64) string         { return strconv.FormatFloat(n, 'f', 0, 64) }

// rounded keeps three digits, or all that are before the point.
func rounded(x float64) string {
	decimals := 2 - math.Floor(math.Log10(x))
	return strconv.FormatFloat(x, 'f', int(min(max(decimals, 0), 3)), 64)
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// A comparison holds, for each run, the subject's usage and then its base's.
type comparison [][2]usage

// A report is the table, which it prints as Markdown.
type report struct {
	lines  [][]string
	missed int
	others []string // how busy the machine was beside each row
}

// unbounded is the reach of a line that only informs.
var unbounded = math.Inf(1)

// ratio adds a line. Its reach is met if the median of the runs' ratios is at most that.
func (r *report) ratio(work string, q quantity, runs comparison, reach float64) {
	var subjects, bases, ratios []float64
	for _, run := range runs {
		subject, base := q.of(run[0]), q.of(run[1])
		subjects, bases, ratios = append(subjects, subject), append(bases, base), append(ratios, subject/base)
	}
	spread := fmt.Sprintf("%s (%s to %s)", rounded(median(ratios)), rounded(slices.Min(ratios)), rounded(slices.Max(ratios)))
	bound := ""
	if reach != unbounded {
		bound = fmt.Sprint("at most ", reach)
	}
	r.add(work+": "+q.name, q.format(median(subjects)), q.format(median(bases)), spread, bound, median(ratios) <= reach)
}

// figure adds a line that compares nothing. Its reach may be empty.
func (r *report) figure(work, figure, reach string, met bool) {
	r.add(work, figure, "", "", reach, met)
}

func (r *report) add(work, subject, base, ratio, reach string, met bool) {
	verdict := ""
	if !met {
		verdict, r.missed = "NO", r.missed+1
	} else if reach != "" {
		verdict = "yes"
	}
	r.lines = append(r.lines, []string{work, subject, base, ratio, reach, verdict})
}

// watchLoad runs a row, and notes how much CPU went to processes other than this
// one and its children, since they stretch its times.
func (r *report) watchLoad(row string, measure func() error) error {
	began, before := time.Now(), othersCPU()
	err := measure()
	cores := max(othersCPU()-before, 0).Seconds() / time.Since(began).Seconds()
	r.others = append(r.others, fmt.Sprintf("%s %.2f", row, cores))
	return err
}

// othersCPU returns the machine's busy time less that of this process and of the
// children that it has waited for. It is a remark only, so errors count as zero.
func othersCPU() time.Duration {
	const tick = 10 * time.Millisecond
	var user, nice, system, idle, waiting, irq, softIRQ, stolen time.Duration
	stat, _ := os.ReadFile("/proc/stat")
	_, _ = fmt.Sscanf(string(stat), "cpu %d %d %d %d %d %d %d %d", &user, &nice, &system, &idle, &waiting, &irq, &softIRQ, &stolen)
	busy := (user + nice + system + irq + softIRQ + stolen) * tick
	for _, who := range []int{syscall.RUSAGE_SELF, syscall.RUSAGE_CHILDREN} {
		var ours syscall.Rusage
		_ = syscall.Getrusage(who, &ours)
		busy -= time.Duration(ours.Utime.Nano() + ours.Stime.Nano())
	}
	return busy
}

func (r *report) print(w io.Writer, runs int) {
	table := tabwriter.NewWriter(w, 0, 0, 1, ' ', 0)
	head := [][]string{{"Work", "Gateway", "Against", "Ratio (range)", "Reach", "Met"}, slices.Repeat([]string{"---"}, 6)}
	for _, line := range append(head, r.lines...) {
		fmt.Fprintf(table, "| %s\t|\n", strings.Join(line, "\t| "))
	}
	table.Flush()
	processor, _ := procField("/proc/cpuinfo", "model name") // not every architecture has one
	fmt.Fprintf(w, "\nAgainst is snmp_exporter, or else the smaller job. Medians of %d runs; the soak runs once. Reaches missed: %d.\n", runs, r.missed)
	fmt.Fprintf(w, "%d cores, %s %s, %s. Cores used by other processes: %s.\n", runtime.NumCPU(), runtime.GOARCH, processor, runtime.Version(), strings.Join(r.others, ", "))
}
