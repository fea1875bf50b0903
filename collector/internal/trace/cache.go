package trace

import (
	"sync"

	"bfcov/ifg"
	"bfcov/internal/digest"
)

// A cache shares the hops that are read from equal text. The zero value is empty.
type cache struct {
	mu   sync.RWMutex
	hops map[digest.Digest]*ifg.Hop
}

func (c *cache) get(key digest.Digest) *ifg.Hop {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.hops[key]
}

// share returns the first hop that was given for a key.
func (c *cache) share(key digest.Digest, hop *ifg.Hop) *ifg.Hop {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.hops == nil {
		c.hops = map[digest.Digest]*ifg.Hop{}
	}
	if c.hops[key] == nil {
		c.hops[key] = hop
	}
	return c.hops[key]
}
