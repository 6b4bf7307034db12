package main

import (
	"bufio"
	"context"
	"io"
	"net"
	"strings"
	"testing"
	"time"
)

func TestSimulateRefusesBadFlags(t *testing.T) {
	for flags, want := range map[string]string{
		"--scenario nowhere":                     "choose from",
		"--scenario empty --tunnels 1":           "none of the others",
		"--tunnels -1":                           "--tunnels -1",
		"--routers 0":                            "--routers 0",
		"--loss 5":                               "fraction from 0 to 1",
		"--loss NaN":                             "fraction from 0 to 1",
		"--delay -1s":                            "negative",
		"--max-size 100":                         "484 to 65507",
		"--listen 1161":                          "want HOST:PORT",
		"--listen 127.0.0.1:65535 --routers 2":   "there are not 2 ports",
		"--walk no-such-file":                    "no-such-file",
		"--auth md5 --auth-password long-enough": "needs --user",
		"--user u --auth md4 --auth-password password": `"md4"`,
		"--engine-id 80":      "5 to 32 bytes",
		"--trap-to 127.0.0.1": "missing port",
		"--trap-to 127.0.0.1:1 --trap-version v1 --inform": "no informs",
	} {
		ctx, cancel := context.WithCancel(t.Context())
		cancel() // a command that wrongly starts ends at once
		cmd := newSimulateCommand()
		cmd.SetArgs(strings.Fields("--listen 127.0.0.1:0 " + flags))
		cmd.SetOut(io.Discard)
		cmd.SetErr(io.Discard)
		if err := cmd.ExecuteContext(ctx); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", flags, err, want)
		}
	}
}

func TestSimulatePrintsItsRoutersAndFlaps(t *testing.T) {
	receiver, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer receiver.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	printed, out := io.Pipe()
	cmd := newSimulateCommand()
	cmd.SetArgs(strings.Fields("--destinations 3 --routers 3 --listen 127.0.0.1:0 --flap 10ms --trap-to " + receiver.LocalAddr().String()))
	cmd.SetOut(out)
	ended := make(chan error, 1)
	go func() {
		defer out.Close()
		ended <- cmd.ExecuteContext(ctx)
	}()

	addresses := map[string]bool{}
	for lines := bufio.NewScanner(printed); len(addresses) < 3; addresses[lines.Text()] = true {
		if !lines.Scan() {
			t.Fatal(<-ended)
		}
	}
	_ = receiver.SetDeadline(time.Now().Add(time.Minute))
	if _, _, err := receiver.ReadFrom(make([]byte, 1500)); err != nil {
		t.Errorf("no trap came: %v", err)
	}
	cancel()
	if err := <-ended; err != nil {
		t.Error(err)
	}
}
