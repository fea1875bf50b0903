package collector

import (
	"sync"

	"bfcov/collector/internal/fold"
)

// A textCache shares what is read from equal text. On a fat-tree nearly every hop and step recurs.
type textCache[T any] struct {
	mu     sync.RWMutex
	values map[textKey]*T
}

// A textKey includes the device where the text lacks it.
type textKey struct {
	fold.Digest
	device *device
}

func keyOf(text string, d *device) textKey { return textKey{fold.DigestOf(text), d} }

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
