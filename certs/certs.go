// Package certs gives a server its TLS configuration, from certificate files or
// from a CA that it generates, and keeps that current without a restart.
package certs

import (
	"bytes"
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/mibgate/mibgate/internal/textfile"
)

// Config says where a server's certificates come from.
type Config struct {
	// Cert and Key name PEM files. If they are empty, a certificate is issued by
	// the CA in Dir, which is generated if need be; clients trust Dir/ca.pem.
	Cert, Key string
	Dir       string
	// Host is the name or address that the server listens on. An issued
	// certificate is good for it, for localhost and for the machine's name, and
	// if Host is empty or unspecified, for all the machine's addresses.
	Host string
	// ClientCA names a PEM file of the CAs that clients' certificates must come
	// from. A client may still present none: the server decides what it may do.
	ClientCA string
	// Log is told of renewals. The default discards them.
	Log *slog.Logger
}

// Server returns a configuration that looks at its files again for each
// handshake. While they are unusable, as when a certificate has been replaced
// but not yet its key, the last good ones stay in use.
func Server(config Config) (*tls.Config, error) {
	config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	s := &source{Config: config}
	if err := s.refresh(); err != nil {
		return nil, err
	}
	return &tls.Config{MinVersion: tls.VersionTLS12, GetConfigForClient: s.forClient}, nil
}

type source struct {
	Config

	mu      sync.Mutex
	current *tls.Config
	files   [][]byte  // that current was made from
	renewAt time.Time // of an issued certificate
	problem string    // the last one logged
}

func (s *source) forClient(*tls.ClientHelloInfo) (*tls.Config, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	before := s.current
	switch err := s.refresh(); {
	case err == nil:
		if s.problem = ""; s.current != before {
			s.Log.Info("the TLS certificates were renewed", "expires", s.current.Certificates[0].Leaf.NotAfter)
		}
	case err.Error() != s.problem:
		s.problem = err.Error()
		s.Log.Error("the TLS certificates cannot be renewed, so the old ones stay in use", "cause", err)
	}
	return s.current, nil
}

// refresh replaces the configuration if a file has changed or a renewal is due.
func (s *source) refresh() error {
	files := make([][]byte, 3)
	for i, name := range []string{s.Cert, s.Key, s.ClientCA} {
		if name == "" {
			continue
		}
		var err error
		if files[i], err = textfile.Read(name); err != nil {
			return err
		}
	}
	issued := s.Cert == "" && s.Key == ""
	if slices.EqualFunc(files, s.files, bytes.Equal) && (!issued || time.Now().Before(s.renewAt)) {
		return nil
	}
	// A resumed session would outlive a change of client CA.
	next := &tls.Config{MinVersion: tls.VersionTLS12, SessionTicketsDisabled: true}
	if s.ClientCA != "" {
		next.ClientAuth, next.ClientCAs = tls.VerifyClientCertIfGiven, x509.NewCertPool()
		if !next.ClientCAs.AppendCertsFromPEM(files[2]) {
			return fmt.Errorf("%s holds no certificate in PEM form", s.ClientCA)
		}
	}
	var certificate tls.Certificate
	var err error
	if issued {
		certificate, err = issue(s.Dir, names(s.Host))
	} else if certificate, err = keyPair(files[0], files[1]); err != nil {
		err = fmt.Errorf("%s and %s: %w", s.Cert, s.Key, err)
	}
	if err != nil {
		return err
	}
	next.Certificates = []tls.Certificate{certificate}
	s.current, s.files, s.renewAt = next, files, time.Now().Add(serverLifetime*2/3)
	return nil
}

// keyPair also refuses a certificate that no client would accept any more.
func keyPair(certPEM, keyPEM []byte) (tls.Certificate, error) {
	pair, err := tls.X509KeyPair(certPEM, keyPEM)
	if err == nil && time.Now().After(pair.Leaf.NotAfter) {
		err = fmt.Errorf("the certificate expired on %s", pair.Leaf.NotAfter.Format(time.DateOnly))
	}
	return pair, err
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}
