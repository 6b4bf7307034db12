package cluster

import "slices"

const nobody = -1

// assign returns the slots that each member should hold. Members that see the
// same records in the same order come to the same answer.
//
// A slot stays where it is unless evenness needs it elsewhere, so a member that
// joins or leaves moves only its own share. While any member is settling nothing
// moves, and such a member is given nothing: the slots that look vacant to it
// may belong to others that are about to come back.
func assign(members []*record) []slots {
	a := assignment{members: members, load: make([]int, len(members))}
	total, takers := a.keep(), 0
	for s := range slot(slotCount) {
		if a.owner[s] == nobody {
			a.give(s, a.lightest(s))
		}
	}
	for _, m := range members {
		if m.Wanted != (slots{}) {
			takers++
		}
	}
	if takers > 0 && !slices.ContainsFunc(members, func(m *record) bool { return m.Settling }) {
		// The fullest shed first, or others would shed too much and need refilling.
		a.shed((total + takers - 1) / takers)
		a.shed(total / takers)
	}
	shares := make([]slots, len(members))
	for s, owner := range a.owner {
		if owner != nobody {
			shares[owner].add(slot(s))
		}
	}
	return shares
}

type assignment struct {
	members []*record
	load    []int
	owner   [slotCount]int
}

// keep leaves each slot with its holder if that still wants it, and returns how
// many slots anyone wants.
func (a *assignment) keep() (wanted int) {
	for s := range slot(slotCount) {
		a.owner[s] = nobody
		a.give(s, slices.IndexFunc(a.members, func(m *record) bool { return m.Held.has(s) && m.Wanted.has(s) }))
		if slices.ContainsFunc(a.members, func(m *record) bool { return m.Wanted.has(s) }) {
			wanted++
		}
	}
	return wanted
}

// shed moves slots from members that have more than a limit to those with fewer.
func (a *assignment) shed(limit int) {
	for s := range slot(slotCount) {
		if from := a.owner[s]; from != nobody && a.load[from] > limit {
			if to := a.lightest(s); a.load[to] < a.load[from]-1 {
				a.load[from]--
				a.give(s, to)
			}
		}
	}
}

func (a *assignment) give(s slot, member int) {
	if member != nobody {
		a.owner[s] = member
		a.load[member]++
	}
}

// lightest returns the member with the least load that could take a slot.
func (a *assignment) lightest(s slot) int {
	best := nobody
	for i, m := range a.members {
		if m.Wanted.has(s) && !m.Settling && (best == nobody || a.load[i] < a.load[best]) {
			best = i
		}
	}
	return best
}
