package certs

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"
)

// The files in Config.Dir. The CA's key and certificate share one, so that they
// appear together or not at all; its directory's name is the layout's version.
// Servers' keys are never written.
const (
	publicFile  = "ca.pem"
	privateFile = "tls-v1/ca.key"
)

const (
	year           = 365 * 24 * time.Hour
	caLifetime     = 20 * year
	serverLifetime = year
	clockSkew      = 24 * time.Hour
)

// issue returns a new server certificate from the CA in dir.
func issue(dir string, hosts []string) (tls.Certificate, error) {
	ca, err := openCA(dir)
	if err != nil {
		return tls.Certificate{}, fmt.Errorf("the generated CA: %w", err)
	}
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: "mibgate"},
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	for _, host := range hosts {
		if ip := net.ParseIP(host); ip != nil {
			template.IPAddresses = append(template.IPAddresses, ip)
		} else {
			template.DNSNames = append(template.DNSNames, host)
		}
	}
	bundle, err := sign(template, serverLifetime, &ca)
	if err != nil {
		return tls.Certificate{}, err
	}
	return keyPair(bundle, bundle)
}

// names returns what clients may call a server that listens on host.
func names(host string) []string {
	host, _, _ = strings.Cut(host, "%")
	machine, _ := os.Hostname() // one without a name has the others
	all := []string{"localhost", "127.0.0.1", "::1", machine}
	if ip := net.ParseIP(host); host != "" && !ip.IsUnspecified() {
		all = append(all, host)
	} else if addresses, err := net.InterfaceAddrs(); err == nil {
		for _, address := range addresses {
			if network, ok := address.(*net.IPNet); ok {
				all = append(all, network.IP.String())
			}
		}
	}
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(name string) bool {
		return name == "" || strings.ContainsFunc(name, func(r rune) bool { return r > unicode.MaxASCII })
	})
}

// sign makes a key and its certificate, signed by the CA or else by itself, and
// returns both in PEM form.
func sign(template *x509.Certificate, lifetime time.Duration, ca *tls.Certificate) ([]byte, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	if ca == nil {
		ca = &tls.Certificate{Leaf: template, PrivateKey: key}
	}
	template.NotBefore, template.NotAfter = time.Now().Add(-clockSkew), time.Now().Add(lifetime)
	certificate, err := x509.CreateCertificate(rand.Reader, template, ca.Leaf, key.Public(), ca.PrivateKey)
	if err != nil {
		return nil, err
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	return append(encode("CERTIFICATE", certificate), encode("PRIVATE KEY", private)...), err
}

func encode(kind string, der []byte) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})
}

// openCA loads the CA, which it generates if there is none. It never replaces
// one: clients trust it.
func openCA(dir string) (tls.Certificate, error) {
	public, private := filepath.Join(dir, publicFile), filepath.Join(dir, privateFile)
	const remedy = "remove %s and %s to generate a new CA, which clients must then be given"
	if !exists(public) && !exists(private) {
		bundle, err := sign(&x509.Certificate{
			Subject:  pkix.Name{CommonName: "mibgate CA " + rand.Text()[:8]},
			KeyUsage: x509.KeyUsageCertSign, IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true,
		}, caLifetime, nil)
		if err == nil {
			err = create(private, bundle, 0o600)
		}
		if err != nil {
			return tls.Certificate{}, err
		}
	}
	bundle, err := os.ReadFile(private)
	if errors.Is(err, fs.ErrNotExist) {
		return tls.Certificate{}, fmt.Errorf("its key is missing; "+remedy, public, private)
	} else if err != nil {
		return tls.Certificate{}, err
	}
	ca, err := keyPair(bundle, bundle)
	if err != nil {
		return ca, fmt.Errorf("%w; "+remedy, err, public, private)
	}
	certificate := encode("CERTIFICATE", ca.Certificate[0])
	if !exists(public) {
		err = create(public, certificate, 0o644)
	}
	if found, _ := os.ReadFile(public); err == nil && !bytes.Equal(found, certificate) {
		err = fmt.Errorf("%s is not the certificate of %s; remove it to have it written again", public, private)
	}
	return ca, err
}

// create writes a file whole, unless another process gets there first.
func create(name string, content []byte, mode fs.FileMode) error {
	dir := filepath.Dir(name)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	f, err := os.CreateTemp(dir, ".new-*")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	_, err = f.Write(content)
	if err = errors.Join(err, f.Chmod(mode), f.Sync(), f.Close()); err != nil {
		return err
	}
	if err := os.Link(f.Name(), name); err == nil || errors.Is(err, fs.ErrExist) {
		return nil
	}
	return os.Rename(f.Name(), name) // the file system has no hard links
}
