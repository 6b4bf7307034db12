package snmpclient

import (
	"errors"
	"fmt"
	"time"
)

var (
	// ErrNoReply means that no usable reply came. After a SET, whether the
	// agent applied it is unknown.
	ErrNoReply = errors.New("no reply")
	// ErrRejected means that the agent refused the SNMPv3 credentials.
	ErrRejected = errors.New("credentials rejected")
	// ErrTooManyRows means that a column has more than Config.MaxRows rows.
	ErrTooManyRows = errors.New("too many rows")
)

// Status is the error-status of a reply, numbered as in RFC 3416.
type Status int

// The statuses that callers tell apart.
const (
	noError             Status = 0
	TooBig              Status = 1
	NoSuchName          Status = 2
	BadValue            Status = 3
	ReadOnly            Status = 4
	GenErr              Status = 5
	NoAccess            Status = 6
	WrongType           Status = 7
	WrongLength         Status = 8
	WrongEncoding       Status = 9
	WrongValue          Status = 10
	NoCreation          Status = 11
	InconsistentValue   Status = 12
	ResourceUnavailable Status = 13
	CommitFailed        Status = 14
	UndoFailed          Status = 15
	AuthorizationError  Status = 16
	NotWritable         Status = 17
	InconsistentName    Status = 18
)

var statusNames = [...]string{
	"noError", "tooBig", "noSuchName", "badValue", "readOnly", "genErr", "noAccess", "wrongType",
	"wrongLength", "wrongEncoding", "wrongValue", "noCreation", "inconsistentValue", "resourceUnavailable",
	"commitFailed", "undoFailed", "authorizationError", "notWritable", "inconsistentName",
}

// String returns the status's name in the RFC.
func (s Status) String() string {
	if s >= 0 && int(s) < len(statusNames) {
		return statusNames[s]
	}
	return fmt.Sprintf("error-status %d", int(s))
}

// A StatusError is an agent's refusal of a request.
type StatusError struct {
	Status Status
	// Name is the object that the agent blamed, or empty if it named none.
	Name OID
}

func (e *StatusError) Error() string {
	if e.Name == "" {
		return "the agent answered " + e.Status.String()
	}
	return fmt.Sprintf("the agent answered %s for %s", e.Status, e.Name)
}

// silence is one try that brought no usable reply.
type silence struct {
	closed    bool  // ICMP said that nothing listens
	discard   error // why the last datagram that did come was of no use
	discovery bool  // the request itself was not even sent
}

func (s silence) Error() string {
	switch {
	case s.closed:
		return "no reply: the port is closed"
	case s.discard != nil:
		return "no reply: discarded " + s.discard.Error()
	default:
		return "no reply"
	}
}

func (silence) Unwrap() error { return ErrNoReply }

// giveUp turns the last of several silent tries into advice.
func (c *Client) giveUp(last silence, tries int) error {
	onlyDiscovery := c.usm != nil && c.usm.giveUp() && !last.discovery
	if last.closed {
		return fmt.Errorf("%w from %s: the port is closed; check the address and that the agent runs", ErrNoReply, c.sockets)
	}
	advice := "check the router's SNMP access list"
	if c.usm == nil {
		advice = "check the community and the router's SNMP access list"
	}
	switch {
	case last.discard != nil:
		advice = "what came instead was discarded: " + last.discard.Error()
	case onlyDiscovery && c.config.User.Priv != "":
		advice = "the engine answered discovery, so " + c.config.User.privacyAdvice()
	case onlyDiscovery:
		advice = "the engine answered discovery, so check the user's password and access rights"
	case !c.config.AnySource:
		advice += " (if the router answers from another address, set any-source)"
	}
	if c.usm != nil && c.config.Context != "" && !last.discovery {
		advice += fmt.Sprintf("; check that it has context %q", c.config.Context)
	}
	count := fmt.Sprintf("%d tries", tries)
	if tries == 1 {
		count = "1 try"
	}
	return fmt.Errorf("%w from %s after %s of %s; %s", ErrNoReply, c.sockets, count, c.config.Timeout.Round(time.Millisecond), advice)
}
