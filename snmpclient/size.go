package snmpclient

import "sync"

// A sizer learns how many values an agent can return at once.
//
// Silence may mean a reply too large for the agent or merely a lost packet, so
// a size that failed is tried again after a run of good replies. Each time it
// fails again that run doubles; once it works, the failure is forgotten.
type sizer struct {
	mu       sync.Mutex
	most     int
	size     int
	failed   int // the smallest size that is still suspect, or 0
	doubt    int // the values in a small request that failed once, or 0
	good     int // replies since size last changed
	patience int
}

const (
	leastPatience = 8
	mostPatience  = 4096
)

func newSizer(most int) *sizer { return &sizer{most: most, size: most, patience: leastPatience} }

func (s *sizer) current() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.size
}

// worked records a reply to a request that was allowed the given size.
func (s *sizer) worked(allowed, asked int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if asked >= s.doubt {
		s.doubt = 0
	}
	if allowed != s.size || 2*asked <= allowed {
		return // too small a request to tell anything
	}
	if s.failed != 0 && allowed >= s.failed {
		s.failed, s.patience = 0, leastPatience
	}
	next, wait := min(2*s.size, s.most), leastPatience
	if s.failed != 0 && next >= s.failed {
		wait = s.patience
	}
	if s.good++; s.good >= wait {
		s.size, s.good = next, 0
	}
}

// shrank records that asking for some values failed, and that a request
// allowed only the smaller size did better or is yet to be tried.
func (s *sizer) shrank(asked, smaller int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if smaller >= s.size {
		return
	}
	if 2*asked <= s.size && s.doubt == 0 {
		s.doubt = asked // more likely lost than too large, unless it happens again
		return
	}
	if s.failed != 0 && s.size >= s.failed {
		s.patience = min(2*s.patience, mostPatience)
	}
	s.failed, s.size, s.good, s.doubt = s.size, smaller, 0, 0
}
