package simulator

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"

	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

// A TrapTarget says where and how an agent sends notifications. They come from
// the agent's IP address, whatever the router's NotificationEnable objects say.
type TrapTarget struct {
	// Address is a host and port. With none, nothing is sent.
	Address string
	Version snmpclient.Version
	// Community defaults to the agent's.
	Community string
	// User is for SNMPv3, and defaults to the agent's first.
	User snmpclient.User
	// Inform asks for an acknowledgement, trying three times.
	Inform bool
	// Timeout bounds each try of an inform. The default is 2 seconds.
	Timeout time.Duration
}

// SetTrapTarget says where notifications go from now on.
func (a *Agent) SetTrapTarget(target TrapTarget) error {
	target.Community = cmp.Or(target.Community, a.options.Community)
	if target.User.Name == "" && len(a.options.Users) > 0 {
		target.User = a.options.Users[0]
	}
	switch {
	case target.Address == "":
	case target.Inform && target.Version == snmpclient.V1:
		return errors.New("SNMPv1 has no informs")
	case target.Version == snmpclient.V3:
		if _, err := localize(target.User, a.options.EngineID); err != nil {
			return err
		}
		fallthrough
	default:
		if _, err := net.ResolveUDPAddr("udp", target.Address); err != nil {
			return fmt.Errorf("the trap target: %w", err)
		}
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.traps = target
	return nil
}

// An Instance is an object and an index.
type Instance struct {
	Object string
	Index  Index
}

var (
	snmpTrapOID = Dotted("1.3.6.1.6.3.1.1.4.1.0")
	snmpTraps   = Dotted("1.3.6.1.6.3.1.1.5")
)

// Notify sends a notification, given by name or OID, with the present values of
// those instances that exist. For an inform it awaits the acknowledgement.
func (a *Agent) Notify(notification string, instances ...Instance) error {
	a.mu.Lock()
	target := a.traps
	a.mu.Unlock()
	if target.Address == "" {
		return nil
	}
	var trap gosnmp.SnmpTrap
	a.router.view(func(tx *Tx) { trap = tx.notification(target.Version, tx.mib.oid(notification), instances) })
	trap.IsInform, trap.AgentAddress = target.Inform, "0.0.0.0"
	source := netip.MustParseAddrPort(a.Addr()).Addr()
	if source.Is4() {
		trap.AgentAddress = source.String()
	}
	if err := a.send(target, source, trap); err != nil {
		return fmt.Errorf("sending %s to %s: %w", notification, target.Address, err)
	}
	return nil
}

func (tx *Tx) notification(version snmpclient.Version, oid snmpclient.OID, instances []Instance) (trap gosnmp.SnmpTrap) {
	uptime := snmpclient.Value{Type: snmpclient.TimeTicks, Number: tx.number("sysUpTime", Scalar)}
	if version == snmpclient.V1 {
		trap = v1Trap(oid)
		trap.Timestamp = uint(uptime.Number)
	} else {
		trap.Variables = []gosnmp.SnmpPDU{
			variable(snmpclient.Varbind{Name: tx.mib.oid("sysUpTime") + Scalar, Value: uptime}),
			variable(snmpclient.Varbind{Name: snmpTrapOID, Value: snmpclient.Value{Type: snmpclient.ObjectIdentifier, Octets: string(oid)}}),
		}
	}
	for _, instance := range instances {
		o, index := tx.mib.instance(instance.Object, instance.Index)
		if v := tx.get(o, index); v.Type > snmpclient.Malformed {
			trap.Variables = append(trap.Variables, variable(snmpclient.Varbind{Name: nameOf(o, index), Value: v}))
		}
	}
	return trap
}

// v1Trap names a notification in SNMPv1's way (RFC 3584, section 3.2).
func v1Trap(oid snmpclient.OID) gosnmp.SnmpTrap {
	const enterpriseSpecific = 6
	enterprise, last := oid.Split(oid.Len() - 1)
	if enterprise == snmpTraps {
		return gosnmp.SnmpTrap{Enterprise: enterprise.String(), GenericTrap: int(last.Arc(0)) - 1}
	}
	if shorter, zero := enterprise.Split(enterprise.Len() - 1); zero == Arcs(0) {
		enterprise = shorter
	}
	return gosnmp.SnmpTrap{Enterprise: enterprise.String(), GenericTrap: enterpriseSpecific, SpecificTrap: int(last.Arc(0))}
}

func variable(vb snmpclient.Varbind) gosnmp.SnmpPDU {
	v := gosnmp.SnmpPDU{Name: vb.Name.String(), Type: tags[vb.Value.Type]}
	switch vb.Value.Type {
	case snmpclient.Absent, snmpclient.Malformed:
	case snmpclient.Integer:
		v.Value = int(vb.Value.Number)
	case snmpclient.OctetString, snmpclient.IPAddress:
		v.Value = []byte(vb.Value.Octets)
	case snmpclient.ObjectIdentifier:
		v.Value = snmpclient.OID(vb.Value.Octets).String()
	case snmpclient.Counter64:
		v.Value = vb.Value.Number
	default:
		v.Value = uint32(vb.Value.Number)
	}
	return v
}

func (a *Agent) send(target TrapTarget, source netip.Addr, trap gosnmp.SnmpTrap) error {
	to, err := net.ResolveUDPAddr("udp", target.Address)
	if err != nil {
		return err
	}
	sender := &gosnmp.GoSNMP{
		Target: to.IP.String(), Port: uint16(to.Port), Version: gosnmp.Version2c, Community: target.Community,
		Timeout: cmp.Or(target.Timeout, 2*time.Second), Retries: 2,
	}
	if !source.IsUnspecified() {
		sender.LocalAddr = netip.AddrPortFrom(source, 0).String()
	}
	switch target.Version {
	case snmpclient.V2c:
	case snmpclient.V1:
		sender.Version = gosnmp.Version1
	case snmpclient.V3:
		// A trap's authority is its sender; an inform's is the receiver, whose
		// engine gosnmp discovers.
		security := credentials(target.User)
		if !target.Inform {
			security.AuthoritativeEngineID = a.options.EngineID
			security.AuthoritativeEngineBoots, security.AuthoritativeEngineTime = a.router.engineClock()
		}
		sender.Version, sender.SecurityModel, sender.SecurityParameters = gosnmp.Version3, gosnmp.UserSecurityModel, security
		sender.MsgFlags, sender.ContextEngineID = securityLevel(target.User), a.options.EngineID
	}
	if err := sender.Connect(); err != nil {
		return err
	}
	defer sender.Close()
	reply, err := sender.SendTrap(trap)
	if err == nil && target.Inform && reply.PDUType != gosnmp.GetResponse {
		return errors.New("the receiver rejected the inform")
	}
	return err
}
