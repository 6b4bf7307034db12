//go:build interop

package interop

import (
	"cmp"
	"fmt"
	"maps"
	"sync"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
)

// A collector applies a STREAM as it comes, while the test does other things.
type collector struct {
	mu       sync.Mutex
	byRouter map[string]*collected
	syncs    int
	err      error
}

// collected is what a collector has of one router.
type collected struct {
	leaves  gt.Leaves
	samples []time.Time // when /device/state/owner was read
	owners  []string    // its values in turn
	deletes int
}

func collect(t *testing.T, client *gt.Client, list *gpb.SubscriptionList) *collector {
	t.Helper()
	c, stream := &collector{byRouter: map[string]*collected{}}, client.Open(t, list)
	go func() {
		for more := true; more; {
			more = c.take(stream.RPC.Recv())
		}
	}()
	c.await(t, func() error {
		if c.syncs == 0 {
			return fmt.Errorf("no sync after %d routers", len(c.byRouter))
		}
		return nil
	})
	return c
}

func (c *collector) take(response *gpb.SubscribeResponse, err error) (more bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	n := response.GetUpdate()
	if c.err = err; err != nil || n == nil {
		c.syncs++
		return err == nil
	}
	name := n.GetPrefix().GetTarget()
	r := cmp.Or(c.byRouter[name], &collected{leaves: gt.Leaves{}})
	c.byRouter[name], c.err = r, r.leaves.Apply(n)
	r.deletes += len(n.GetDelete())
	if elems := n.GetPrefix().GetElem(); len(elems) > 0 && elems[0].GetName() == "device" {
		r.samples = append(r.samples, time.Unix(0, n.GetTimestamp()))
		if owner := r.leaves[name+":"+ownerLeaf]; len(r.owners) == 0 || r.owners[len(r.owners)-1] != owner {
			r.owners = append(r.owners, owner)
		}
	}
	return c.err == nil
}

// await waits until check, which may look at the collector, returns nil. The
// stream must not end, nor sync twice.
func (c *collector) await(t *testing.T, check func() error) {
	t.Helper()
	eventually(t, func() error {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.err != nil || c.syncs > 1 {
			t.Fatalf("the stream has had %d syncs and the error %v", c.syncs, c.err)
		}
		return check()
	})
}

// awaitEach is await with a check of each router.
func (c *collector) awaitEach(t *testing.T, check func(name string, r *collected) error) {
	t.Helper()
	c.await(t, func() error {
		if len(c.byRouter) != clusterRouters {
			return fmt.Errorf("the stream has %d routers", len(c.byRouter))
		}
		for name, r := range c.byRouter {
			if err := check(name, r); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
		return nil
	})
}

// awaitSamples waits for a sample of every router that was read after now, from
// another owner than one, and returns how long that took.
func (c *collector) awaitSamples(t *testing.T, since time.Time, notFrom string) time.Duration {
	t.Helper()
	c.awaitEach(t, func(_ string, r *collected) error {
		if last, owner := r.samples[len(r.samples)-1], r.owners[len(r.owners)-1]; last.Before(since) || owner == notFrom {
			return fmt.Errorf("the last sample is from %s at %s", owner, last)
		}
		return nil
	})
	return time.Since(since)
}

// leaves returns what the collector holds of all routers. The caller is in await.
func (c *collector) leaves() gt.Leaves {
	all := gt.Leaves{}
	for _, r := range c.byRouter {
		maps.Copy(all, r.leaves)
	}
	return all
}
