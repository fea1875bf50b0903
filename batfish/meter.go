package batfish

import (
	"io"
	"sync"
	"sync/atomic"
	"time"
)

// Cost is what has been asked of Batfish through one Snapshot.
type Cost struct {
	Questions int           // bfcov's own
	Rows      int           // of every answer read, the tests' included
	Waiting   time.Duration // during which at least one request was waiting for Batfish
}

// Cost returns the cost so far.
func (s *Snapshot) Cost() Cost {
	s.meter.mu.Lock()
	defer s.meter.mu.Unlock()
	return Cost{int(s.meter.questions.Load()), int(s.meter.rows.Load()), s.meter.waited}
}

type meter struct {
	questions, rows atomic.Int64

	mu      sync.Mutex
	waiters int
	since   time.Time
	waited  time.Duration
}

// wait marks the start of a wait. Waits that overlap count once.
func (m *meter) wait() (done func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.waiters++
	if m.waiters == 1 {
		m.since = time.Now()
	}
	return func() {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.waiters--
		if m.waiters == 0 {
			m.waited += time.Since(m.since)
		}
	}
}

type meteredReader struct {
	io.Reader
	meter *meter
}

func (r meteredReader) Read(p []byte) (int, error) {
	defer r.meter.wait()()
	return r.Reader.Read(p)
}
