// Package gap collects what bfcov could not account for.
package gap

import (
	"fmt"
	"slices"
	"sync"
)

// The kinds of gap.
const (
	File     = "file"
	Question = "question"
	Fact     = "fact"
)

// A Gap is a file or a question that bfcov could not account for.
type Gap struct {
	// Kind is "file", "question" or "fact".
	Kind, Subject, Reason string
}

// A List is safe for concurrent use. The zero value is empty.
type List struct {
	mu   sync.Mutex
	gaps []Gap
}

// Add adds a gap, with its reason as for [fmt.Sprintf].
func (l *List) Add(kind, subject, format string, args ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.gaps = append(l.gaps, Gap{kind, subject, fmt.Sprintf(format, args...)})
}

// All returns the gaps so far, in no particular order.
func (l *List) All() []Gap {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.gaps)
}
