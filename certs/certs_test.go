package certs_test

import (
	"crypto/tls"
	"crypto/x509"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mibgate/mibgate/certs"
	"github.com/mibgate/mibgate/internal/certtest"
)

func server(t *testing.T, config certs.Config) *tls.Config {
	t.Helper()
	s, err := certs.Server(config)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// handshake returns the certificate that the client accepted.
func handshake(t *testing.T, server *tls.Config, caFile, name string) (*x509.Certificate, error) {
	t.Helper()
	near, far := net.Pipe()
	defer near.Close()
	go func() {
		defer far.Close()
		_ = tls.Server(far, server).Handshake()
	}()
	config := certtest.Trusting(t, caFile, nil)
	config.ServerName, config.MaxVersion = name, tls.VersionTLS12 // whose flights suit a pipe with no buffer
	_ = near.SetDeadline(time.Now().Add(time.Minute))
	client := tls.Client(near, config)
	if err := client.Handshake(); err != nil {
		return nil, err
	}
	return client.ConnectionState().PeerCertificates[0], nil
}

func accepted(t *testing.T, server *tls.Config, caFile, name string) *x509.Certificate {
	t.Helper()
	certificate, err := handshake(t, server, caFile, name)
	if err != nil {
		t.Fatalf("as %s: %v", name, err)
	}
	return certificate
}

func TestGeneratedCertificateIsGoodForTheServersNames(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "state")
	s := server(t, certs.Config{Dir: dir, Host: "gw.example.net"})
	machine, _ := os.Hostname()
	for _, name := range []string{"localhost", "127.0.0.1", "::1", "gw.example.net", machine} {
		if err := accepted(t, s, dir+"/ca.pem", name).VerifyHostname("other.example.net"); err == nil {
			t.Error("the certificate is good for any name")
		}
	}
	for name, want := range map[string]os.FileMode{"ca.pem": 0o644, "tls-v1": 0o700, "tls-v1/ca.key": 0o600} {
		if info, err := os.Stat(filepath.Join(dir, name)); err != nil || info.Mode().Perm() != want {
			t.Errorf("%s: %v, %v; want mode %o", name, info, err, want)
		}
	}
	if public, _ := os.ReadFile(dir + "/ca.pem"); strings.Contains(string(public), "KEY") {
		t.Error("ca.pem holds a key")
	}
}

func TestServersThatStartTogetherOrLaterShareOneCA(t *testing.T) {
	dir, servers := t.TempDir(), make([]*tls.Config, 8)
	var starting sync.WaitGroup
	for i := range servers {
		starting.Go(func() { servers[i] = server(t, certs.Config{Dir: dir}) })
	}
	starting.Wait()
	kept := filepath.Join(t.TempDir(), "ca.pem")
	if err := os.Rename(dir+"/ca.pem", kept); err != nil {
		t.Fatal(err)
	}
	for _, s := range append(servers, server(t, certs.Config{Dir: dir})) {
		accepted(t, s, kept, "localhost")
		accepted(t, s, dir+"/ca.pem", "localhost")
	}
}

func TestGeneratedCertificateIsRenewed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		s := server(t, certs.Config{Dir: dir})
		for range 10 {
			time.Sleep(100 * 24 * time.Hour)
			if left := time.Until(accepted(t, s, dir+"/ca.pem", "localhost").NotAfter); left < 100*24*time.Hour {
				t.Fatalf("the certificate has %s left", left)
			}
		}
	})
}

func TestRenewedFilesArePickedUpOnceTheyMatch(t *testing.T) {
	ca := certtest.NewCA(t)
	old, renewed := ca.Issue(t, "old"), ca.Issue(t, "renewed")
	s := server(t, certs.Config{Cert: old.CertFile, Key: old.KeyFile})
	for _, step := range []struct{ from, to, want string }{
		{renewed.CertFile, old.CertFile, "old"},
		{renewed.KeyFile, old.KeyFile, "renewed"},
	} {
		if err := os.Rename(step.from, step.to); err != nil {
			t.Fatal(err)
		}
		if got := accepted(t, s, ca.CertFile, "127.0.0.1").Subject.CommonName; got != step.want {
			t.Errorf("the certificate is %q, want %q", got, step.want)
		}
	}
}

func TestUnusableFilesAreRefusedAndKept(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ca := certtest.NewCA(t)
		expired := ca.Issue(t, "expired")
		time.Sleep(48 * time.Hour)
		a, b, foreign := ca.Issue(t, "a"), ca.Issue(t, "b"), t.TempDir()
		if err := os.WriteFile(foreign+"/ca.pem", []byte("someone's own"), 0o600); err != nil {
			t.Fatal(err)
		}
		for want, config := range map[string]certs.Config{
			"does not match":       {Cert: a.CertFile, Key: b.KeyFile},
			"no such file":         {Cert: a.CertFile, Key: a.KeyFile + "x"},
			"expired on":           {Cert: expired.CertFile, Key: expired.KeyFile},
			"holds no certificate": {Cert: a.CertFile, Key: a.KeyFile, ClientCA: a.KeyFile},
			"its key is missing":   {Dir: foreign},
		} {
			if _, err := certs.Server(config); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
		if text, _ := os.ReadFile(foreign + "/ca.pem"); string(text) != "someone's own" {
			t.Error("ca.pem was replaced")
		}
	})
}
