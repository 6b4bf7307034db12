package cluster

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/mibgate/mibgate/internal/textfile"
)

// peerName is the DNS name that marks a certificate as a member's.
const peerName = "mibgate-member"

// material is what TLSFiles hold. Any part may be missing.
type material struct {
	own         tls.Certificate
	authorities *x509.CertPool
}

func (f TLSFiles) load() (*material, error) {
	m := &material{}
	if f.CA != "" {
		text, err := textfile.Read(f.CA)
		if err != nil {
			return nil, err
		}
		if m.authorities = x509.NewCertPool(); !m.authorities.AppendCertsFromPEM(text) {
			return nil, fmt.Errorf("%s holds no certificate in PEM form", f.CA)
		}
	}
	if f.Cert == "" {
		return m, nil
	}
	cert, certErr := textfile.Read(f.Cert)
	key, keyErr := textfile.Read(f.Key)
	err := errors.Join(certErr, keyErr)
	if err != nil {
		return nil, err
	}
	if m.own, err = tls.X509KeyPair(cert, key); err != nil {
		return nil, fmt.Errorf("%s and %s: %w", f.Cert, f.Key, err)
	}
	return m, nil
}

// renewing returns a function that reads the files again. While they are
// unusable, as in the middle of a renewal, it returns the last good ones.
func renewing(f TLSFiles, first *material) func() *material {
	var last atomic.Pointer[material]
	last.Store(first)
	return func() *material {
		if m, err := f.load(); err == nil {
			last.Store(m)
		}
		return last.Load()
	}
}

// trust is how members know each other. With files, a member is whoever has a
// certificate for peerName from their CA. Without, it is whoever has a key that
// is listed in etcd; that key is made at the start and never leaves the process.
type trust struct {
	fingerprint string
	material    func() *material
	listed      func(fingerprint string) bool
}

func newTrust(files TLSFiles, listed func(string) bool) (*trust, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	template := &x509.Certificate{DNSNames: []string{peerName}, NotAfter: time.Now().AddDate(100, 0, 0)}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return nil, err
	}
	made := &material{own: tls.Certificate{Certificate: [][]byte{certificate}, PrivateKey: key}}
	t := &trust{fingerprint: fingerprint(certificate), material: func() *material { return made }, listed: listed}
	if files != (TLSFiles{}) {
		loaded, err := files.load()
		if err != nil {
			return nil, fmt.Errorf("peer-tls in cluster: %w", err)
		}
		t.material = renewing(files, loaded)
	}
	return t, nil
}

func fingerprint(certificate []byte) string {
	sum := sha256.Sum256(certificate)
	return hex.EncodeToString(sum[:])
}

// config returns the TLS configuration for either end of a connection. Without
// files, the other end's key must be one that accept takes.
func (t *trust) config(accept func(fingerprint string) bool) *tls.Config {
	return &tls.Config{
		MinVersion: tls.VersionTLS13, ServerName: peerName, SessionTicketsDisabled: true,
		GetCertificate:       func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return &t.material().own, nil },
		GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &t.material().own, nil },
		// VerifyConnection takes the place of both ends' usual checks.
		ClientAuth: tls.RequireAnyClientCert, InsecureSkipVerify: true,
		VerifyConnection: func(state tls.ConnectionState) error {
			if authorities := t.material().authorities; authorities != nil {
				return verify(state.PeerCertificates, authorities, peerName)
			}
			if !accept(fingerprint(state.PeerCertificates[0].Raw)) {
				return errors.New("the certificate is not one that a member lists in etcd")
			}
			return nil
		},
	}
}

// verify checks a chain, and that it is for a name unless that is empty.
func verify(chain []*x509.Certificate, authorities *x509.CertPool, name string) error {
	options := x509.VerifyOptions{Roots: authorities, Intermediates: x509.NewCertPool(), KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageAny}}
	for _, intermediate := range chain[1:] {
		options.Intermediates.AddCert(intermediate)
	}
	if _, err := chain[0].Verify(options); err != nil {
		return err
	}
	if name != "" && !slices.Contains(chain[0].DNSNames, name) {
		return fmt.Errorf("the certificate lacks the DNS name %s", name)
	}
	return nil
}

// checkPeerFiles refuses a certificate that other members would, and one from a
// CA that also issues to clients.
func checkPeerFiles(files TLSFiles, clientCA string) error {
	if files == (TLSFiles{}) {
		return nil
	}
	m, err := files.load()
	if err != nil {
		return fmt.Errorf("peer-tls in cluster: %w", err)
	}
	chain, err := x509.ParseCertificates(slices.Concat(m.own.Certificate...))
	if err == nil {
		err = verify(chain, m.authorities, peerName)
	}
	if err != nil {
		return fmt.Errorf("peer-tls in cluster: other members would refuse %s: %w", files.Cert, err)
	}
	if clients, err := (TLSFiles{CA: clientCA}).load(); clientCA != "" && err == nil && verify(chain, clients.authorities, "") == nil {
		return fmt.Errorf("peer-tls in cluster: %s comes from the CA of clients, %s; a member may speak for any user, so give members a CA of their own", files.Cert, clientCA)
	}
	return nil
}
