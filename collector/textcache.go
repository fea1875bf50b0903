package collector

import (
	"hash/maphash"
	"sync"
)

// A textCache shares what is read from equal text. On a fat-tree nearly every hop and step recurs.
type textCache[T any] struct {
	mu     sync.RWMutex
	values map[textKey]*T
}

// A textKey is a 128-bit hash, so that the text need not be kept.
type textKey [2]uint64

func keyOf(text string) textKey {
	return textKey{maphash.String(textSeeds[0], text), maphash.String(textSeeds[1], text)}
}

func (c *textCache[T]) get(key textKey) *T {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.values[key]
}

// share returns the first value that was given for a key.
func (c *textCache[T]) share(key textKey, value *T) *T {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.values == nil {
		c.values = map[textKey]*T{}
	}
	if c.values[key] == nil {
		c.values[key] = value
	}
	return c.values[key]
}

var textSeeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}
