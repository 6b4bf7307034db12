package config

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/mibgate/mibgate/internal/cluster"
)

var memberName = regexp.MustCompile(`^[A-Za-z0-9][\w.-]{0,252}$`)

func (d *decoder) cluster(e entry) *cluster.Config {
	c := &cluster.Config{Prefix: cluster.DefaultPrefix, LeaseTTL: cluster.DefaultLeaseTTL}
	c.Name, _ = os.Hostname()
	known := fields{
		"etcd": func(e entry) { c.Etcd = d.endpoints(e) },
		"name": parsed(d, &c.Name, "letters, digits, dots and hyphens, such as gw1", func(text string) (string, bool) {
			return text, memberName.MatchString(text)
		}),
		"advertise": parsed(d, &c.Advertise, "the host:port at which other members reach this one's listen, such as gw1.example.net:9339", func(text string) (string, bool) {
			host, port, _ := net.SplitHostPort(text)
			ip, _ := parseIP(host)
			return text, isListenAddress(text) && host != "" && !ip.IsUnspecified() && strings.Trim(port, "0") != ""
		}),
		"prefix": parsed(d, &c.Prefix, "the start of keys in etcd, such as /mibgate", func(text string) (string, bool) {
			text = strings.TrimRight(text, "/")
			return text, text != "" && !strings.ContainsAny(text, " \t\r\n")
		}),
		"lease-ttl": parsed(d, &c.LeaseTTL, "whole seconds from 2s to 5m", func(text string) (time.Duration, bool) {
			t, err := time.ParseDuration(strings.ReplaceAll(text, " ", ""))
			return t, err == nil && t >= 2*time.Second && t <= 5*time.Minute && t%time.Second == 0
		}),
		"etcd-user": d.text(&c.EtcdUser),
		"etcd-tls":  func(e entry) { c.EtcdTLS = d.tlsFiles(e, false) },
		"peer-tls":  func(e entry) { c.PeerTLS = d.tlsFiles(e, true) },
	}
	d.secret(known, "etcd-password", &c.EtcdPassword)
	problems := len(d.problems)
	given := d.mapping(e.value, "cluster", known)
	switch {
	case len(d.problems) > problems: // a key that was refused would be reported again, as missing
	case !has(given, "etcd"):
		d.fail(e.key, `cluster needs etcd, such as ["https://etcd1.example.net:2379"]; remove the key to run alone`)
	case !has(given, "advertise"):
		d.fail(e.key, "cluster needs advertise, the host:port at which other members reach this one's listen")
	case !memberName.MatchString(c.Name):
		d.fail(e.key, "cluster needs a name, since this host's cannot be used")
	case (c.EtcdUser == "") != (c.EtcdPassword == ""):
		d.fail(e.key, "cluster needs both etcd-user and etcd-password, or neither")
	case has(given, "etcd-tls") && !strings.HasPrefix(c.Etcd[0], "https:"):
		d.fail(e.key, "cluster has etcd-tls, which would have no effect on http; use https in etcd")
	}
	return c
}

func (d *decoder) endpoints(e entry) (urls []string) {
	d.list(e, "name etcd's URLs", func(text string) error {
		u, err := url.Parse(strings.TrimSpace(text))
		switch {
		case err == nil && u.User != nil:
			return errors.New("credentials belong in etcd-user and etcd-password, not in a URL")
		case err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Hostname() == "" || !isListenAddress(u.Host) || strings.Trim(u.Path, "/")+u.RawQuery+u.Fragment != "":
			return errors.New("want URLs with a port, such as https://etcd1.example.net:2379")
		case len(urls) > 0 && !strings.HasPrefix(urls[0], u.Scheme+":"):
			return errors.New("the URLs must be all https or all http")
		}
		urls = append(urls, u.Scheme+"://"+u.Host)
		return nil
	})
	return urls
}

func (d *decoder) tlsFiles(e entry, needsAll bool) (f cluster.TLSFiles) {
	given := d.mapping(e.value, e.key.Value+" of cluster", fields{"ca": d.path(&f.CA), "cert": d.path(&f.Cert), "key": d.path(&f.Key)})
	switch {
	case needsAll && len(given) < 3:
		d.reject(e, "it needs ca, cert and key; remove it to have members know each other through etcd")
	case has(given, "cert") != has(given, "key"):
		d.reject(e, "it needs both cert and key, or neither")
	}
	return f
}

// checkCluster refuses an etcd that others on the network could tamper with.
func (c *Config) checkCluster() error {
	if c.Cluster == nil || c.AllowAnonymous {
		return nil
	}
	for _, endpoint := range c.Cluster.Etcd {
		if host, plain := strings.CutPrefix(endpoint, "http://"); plain && !IsLoopback(host) {
			return c.places["cluster"].wrap(fmt.Errorf(
				"etcd in cluster: %s is beyond loopback and in clear text, and whoever can write to etcd can change routers; use https, or set allow-anonymous: true", endpoint))
		}
	}
	return nil
}
