package simulator

// Counts is the load that an agent has borne.
type Counts struct {
	// Requests counts those with good credentials, even if a fault lost them.
	Requests int
	// Sets counts the SETs among them.
	Sets int
	// Values counts the values that reads returned, without the exceptions.
	Values int
	// ByObject divides the values of known objects by name.
	ByObject map[string]int
	// MostInFlight is the most requests that awaited an answer at once. Give
	// the agent a Delay for this to show what a manager would do to a slow one.
	MostInFlight int
}

// Counts returns the load since the agent started or ResetCounts was called.
func (a *Agent) Counts() Counts {
	a.mu.Lock()
	defer a.mu.Unlock()
	counts := a.counts
	counts.ByObject = map[string]int{}
	for o, n := range a.returned {
		if o != nil {
			counts.ByObject[o.Name] += n
		}
	}
	return counts
}

// ResetCounts starts the counts over.
func (a *Agent) ResetCounts() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.counts = Counts{}
	clear(a.returned)
}

// admit counts a request and decides its fate.
func (a *Agent) admit(r *Request) (f fate, hook func(Request)) {
	a.mu.Lock()
	defer a.mu.Unlock()
	f = a.saboteur.judge(r)
	a.inFlight++
	a.counts.Requests++
	a.counts.MostInFlight = max(a.counts.MostInFlight, a.inFlight)
	if r.IsSet() {
		a.counts.Sets++
		if h := a.hold; h != nil {
			if h.left--; h.left == 0 {
				f.hold, a.hold = h, nil
			}
		}
	}
	return f, a.hook
}

// discharge ends what admit began. It comes before the reply is sent, so that
// a manager's next request never overlaps it.
func (a *Agent) discharge(returned []*Object) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.inFlight--
	a.counts.Values += len(returned)
	for _, o := range returned {
		a.returned[o]++
	}
}
