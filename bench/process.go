package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// usage is what one job cost.
type usage struct {
	wall, cpu time.Duration
	// peak is the process's most resident memory since it started, in bytes.
	peak float64
	// allocated is the gateway's heap allocation in bytes, freed or not.
	allocated float64
	load      load          // on the routers
	simulator time.Duration // the CPU that bearing it took
}

// A process is a program under measurement.
type process struct{ cmd *exec.Cmd }

// A logLine holds what is needed from the JSON logs of the gateway and the exporter.
type logLine struct{ Msg, Address, GNMI, HTTP, CA string }

// start runs a command until it is stopped, and returns once it logs the message.
func start(cmd *exec.Cmd, message string) (process, logLine, error) {
	stderr, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return process{}, logLine{}, err
	}
	p, said := process{cmd}, ""
	for lines := bufio.NewScanner(stderr); lines.Scan(); said += "\n" + lines.Text() {
		var line logLine
		if json.Unmarshal(lines.Bytes(), &line) == nil && line.Msg == message {
			go func() { _, _ = io.Copy(io.Discard, stderr) }() // a full pipe would block the process
			return p, line, nil
		}
	}
	p.stop()
	return process{}, logLine{}, fmt.Errorf("%s did not start:%s", cmd.Path, said)
}

func (p process) stop() {
	_ = p.cmd.Process.Kill() // it may have ended already
	_ = p.cmd.Wait()         // which reports the kill
}

// measure returns what the process spent while work ran.
func (p process) measure(work func() error) (u usage, _ error) {
	before, err := p.cpu()
	if err != nil {
		return u, err
	}
	began := time.Now()
	if err := work(); err != nil {
		return u, err
	}
	u.wall = time.Since(began)
	after, cpuErr := p.cpu()
	u.cpu = after - before
	u.peak, err = p.memory("VmHWM")
	return u, errors.Join(cpuErr, err)
}

// cpu returns the user and system time of all threads so far. It asks the
// scheduler, which counts nanoseconds where /proc/PID/stat counts hundredths.
func (p process) cpu() (total time.Duration, _ error) {
	threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", p.cmd.Process.Pid))
	for _, thread := range threads {
		text, err := os.ReadFile(thread)
		var running time.Duration
		if err == nil {
			_, err = fmt.Sscan(string(text), &running)
		}
		if err != nil {
			return 0, fmt.Errorf("reading the CPU time of %s: %w", p.cmd.Path, err)
		}
		total += running
	}
	if total == 0 {
		return 0, fmt.Errorf("the kernel gives no CPU time for %s in /proc/PID/task/*/schedstat", p.cmd.Path)
	}
	return total, nil
}

// memory returns a field of /proc/PID/status in bytes.
func (p process) memory(name string) (float64, error) {
	text, err := procField(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid), name)
	if err != nil {
		return 0, err
	}
	kibibytes, err := strconv.ParseFloat(strings.TrimSuffix(text, " kB"), 64)
	return kibibytes * 1024, err
}

// procField returns a value from a file of "name: value" lines.
func procField(file, name string) (string, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return "", err
	}
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value), nil
		}
	}
	return "", fmt.Errorf("%s has no %s", file, name)
}
