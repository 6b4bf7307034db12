package cluster

import (
	"time"

	"github.com/mibgate/mibgate/snmpclient"
)

// The defaults of a Config.
const (
	DefaultPrefix   = "/mibgate"
	DefaultLeaseTTL = 8 * time.Second
)

// Config says how a gateway takes part in a cluster.
type Config struct {
	// Name is unique in the cluster, and Advertise is where the others reach this
	// member's gNMI port.
	Name, Advertise string

	// Etcd holds URLs, either all https or all http.
	Etcd         []string
	EtcdTLS      TLSFiles
	EtcdUser     string
	EtcdPassword snmpclient.Secret
	// Prefix begins every key in etcd. It has no slash at its end.
	Prefix   string
	LeaseTTL time.Duration

	// PeerTLS is empty if members know each other by the keys that they list in etcd.
	PeerTLS TLSFiles
}

// TLSFiles names PEM files.
type TLSFiles struct{ CA, Cert, Key string }
