package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"google.golang.org/grpc/status"
)

// Status is the cluster as one member sees it.
type Status struct {
	Name string
	// Trouble says why the member cannot be sure of its lease, and so takes no Set.
	Trouble string
	// Members is as etcd last told, in the order of their names.
	Members []MemberStatus
	// Owned counts the routers that it serves, and Unowned its targets that nobody holds.
	Owned, Unowned int
	// TrapsForwarded were sent on to their routers' owners, and TrapsDropped could not be.
	TrapsForwarded, TrapsDropped uint64
}

// Differing returns the members whose target lists are not this one's.
func (s Status) Differing() []MemberStatus {
	return slices.DeleteFunc(slices.Clone(s.Members), func(m MemberStatus) bool { return !m.Differs })
}

// MemberStatus describes one member.
type MemberStatus struct {
	Name, Address string
	// Targets is the length of its target list, and Owned how many of this
	// member's targets it holds.
	Targets, Owned int
	// Differs means that its targets' names or addresses are not this member's.
	Differs bool
}

// Status returns what is known already.
func (m *Member) Status() Status {
	v, roster := m.view.Load(), m.roster.Load()
	s := Status{
		Name: m.Name(), Owned: len(m.tenants.Fleet.All()), Unowned: len(roster.names),
		TrapsForwarded: m.traps.forwarded.Load(), TrapsDropped: m.traps.dropped.Load(),
	}
	if _, _, err := m.standing(); err != nil {
		s.Trouble = err.Error()
	}
	var routers [slotCount]int32
	for _, t := range roster.targets {
		routers[t.slot]++
	}
	for _, r := range v.members {
		member := MemberStatus{Name: r.Name, Address: r.Address, Targets: r.Targets, Differs: r.identity != m.self && r.Digest != roster.digest}
		for i := range slot(slotCount) {
			if r.Held.has(i) {
				member.Owned += int(routers[i])
			}
		}
		s.Members, s.Unowned = append(s.Members, member), s.Unowned-member.Owned
	}
	return s
}

// standing returns the tenure and how long it is sure to last, or why it is not.
func (m *Member) standing() (t *tenure, remaining time.Duration, err error) {
	if t = m.tenure.Load(); t == nil {
		err = errors.New("it has not joined through etcd yet")
	} else if remaining, err = t.session.lease.remaining(); err == nil {
		return t, remaining, nil
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if cause := m.notes.etcd; cause != "" && cause != err.Error() {
		err = fmt.Errorf("%w (%s)", err, cause)
	}
	return nil, 0, err
}

// vacancy says why a router has no owner.
func (m *Member) vacancy() error {
	if _, _, err := m.standing(); err != nil {
		return fmt.Errorf("member %s knows of no owner: %w", m.Name(), err)
	}
	return errors.New("no member has taken it over yet")
}

// notes hold what has been logged, so that only news is.
type notes struct {
	etcd               string // what stands in the way, if anything
	causes             []string
	members, differing string
	sure               bool
}

// noteEtcd records what stands between the member and etcd, or that nothing does.
func (m *Member) noteEtcd(err error) {
	const mostLogged = 8 // in one spell of trouble
	m.mu.Lock()
	defer m.mu.Unlock()
	n := &m.notes
	switch {
	case err == nil:
		n.etcd, n.causes = "", nil
		return
	case m.leaving.Load():
		return
	case !errors.Is(err, context.DeadlineExceeded):
		n.etcd = status.Convert(err).Message()
	case n.etcd == "": // any other cause says more
		n.etcd = "etcd does not answer"
	}
	if !slices.Contains(n.causes, n.etcd) && len(n.causes) < mostLogged {
		n.causes = append(n.causes, n.etcd)
		m.log.Warn("there is trouble with etcd", "cause", n.etcd)
	}
}

// report logs how the cluster has changed.
func (m *Member) report() {
	var members, differing []string
	roster := m.roster.Load()
	for _, r := range m.view.Load().members {
		if members = append(members, r.Name); r.identity != m.self && r.Digest != roster.digest {
			differing = append(differing, fmt.Sprintf("%s (%d targets)", r.Name, r.Targets))
		}
	}
	_, _, doubt := m.standing()
	m.mu.Lock()
	defer m.mu.Unlock()
	n := &m.notes
	if sure := doubt == nil; sure != n.sure {
		if n.sure = sure; sure {
			m.log.Info("this member holds its lease", "name", m.Name())
		} else {
			m.log.Error("this member may have lost its lease, so it refuses Sets; reads and streams go on", "cause", doubt)
		}
	}
	if now := strings.Join(members, ", "); now != n.members {
		n.members = now
		m.log.Info("the cluster's members have changed", "members", now)
	}
	if now := strings.Join(differing, ", "); now != n.differing {
		if n.differing = now; now == "" {
			m.log.Info("the members' target lists agree")
		} else {
			m.log.Warn("the members' target lists differ in names or addresses", "targets", len(roster.names), "others", now)
		}
	}
}
