package batfish

// A Memory keeps the files and whole answers of one snapshot from run to run. It must be safe for
// concurrent use.
type Memory interface {
	// Get returns nil for a key that it lacks.
	Get(key string) ([]byte, error)
	Put(key string, value []byte) error
}

// Use makes the snapshot look in a memory before it turns to Batfish, and keep there what it
// learns. Call it before any other use.
func (s *Snapshot) Use(memory Memory) { s.memory = memory }

// keptRows streams rows from the memory, or else from fetch and into the memory.
func (s *Snapshot) keptRows(key string, each RowFunc, fetch func(RowFunc) error) error {
	if s.memory == nil {
		return fetch(each)
	}
	if kept, err := s.memory.Get(key); err != nil {
		return err
	} else if kept != nil {
		return unpack(kept, each)
	}
	packed, err := pack(each, fetch)
	if err != nil {
		return err
	}
	return s.memory.Put(key, packed)
}
