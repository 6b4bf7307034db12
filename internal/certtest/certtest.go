// Package certtest is a CA for tests that shares no code with package certs.
package certtest

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// A Pair is a certificate and its key, in memory and in PEM files.
type Pair struct {
	tls.Certificate
	CertFile, KeyFile string
}

// NewCA returns a CA.
func NewCA(t *testing.T) Pair {
	t.Helper()
	return Pair{}.sign(t, &x509.Certificate{Subject: pkix.Name{CommonName: "test CA"}, IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign})
}

// Issue returns a certificate for a client of that name, or a server on 127.0.0.1.
func (ca Pair) Issue(t *testing.T, name string, dnsNames ...string) Pair {
	t.Helper()
	return ca.sign(t, &x509.Certificate{Subject: pkix.Name{CommonName: name}, DNSNames: dnsNames, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}})
}

func (ca Pair) sign(t *testing.T, template *x509.Certificate) Pair {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	public, private, err := ed25519.GenerateKey(rand.Reader)
	must(err)
	if ca.Leaf == nil {
		ca.Leaf, ca.PrivateKey = template, private
	}
	template.NotBefore, template.NotAfter = time.Now().Add(-time.Hour), time.Now().Add(24*time.Hour)
	certificate, err := x509.CreateCertificate(rand.Reader, template, ca.Leaf, public, ca.PrivateKey)
	must(err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	must(err)
	dir := t.TempDir()
	p := Pair{CertFile: filepath.Join(dir, "cert.pem"), KeyFile: filepath.Join(dir, "key.pem")}
	must(os.WriteFile(p.CertFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), 0o600))
	must(os.WriteFile(p.KeyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600))
	p.Certificate, err = tls.LoadX509KeyPair(p.CertFile, p.KeyFile)
	must(err)
	return p
}

// Trusting returns a client's configuration that trusts the CA in a file and
// presents the certificate, if one is given, whichever CAs the server names.
func Trusting(t *testing.T, caFile string, own *Pair) *tls.Config {
	t.Helper()
	text, err := os.ReadFile(caFile)
	config := &tls.Config{RootCAs: x509.NewCertPool(), ServerName: "127.0.0.1"}
	if err != nil || !config.RootCAs.AppendCertsFromPEM(text) {
		t.Fatalf("%s holds no certificate: %v", caFile, err)
	}
	if own != nil {
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &own.Certificate, nil }
	}
	return config
}
