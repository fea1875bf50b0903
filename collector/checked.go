package collector

import (
	"bfcov/batfish"
	"bfcov/collector/internal/checked"
)

// An Asserter is what one test asserts: its Name, its Checks of answers, and the Facts that it lists.
//
// Deprecated: for bfcov's own use.
type Asserter = checked.Test

// Checker returns a finder of checked lines. It takes the snapshot's questions, and the tests made of
// those that count.
//
// Deprecated: for bfcov's own use.
func (n *Network) Checker(simulator checked.Simulator, questions []batfish.Question, tests []Test) *checked.Finder {
	return checked.New(n.state, n, simulator, questions, tests)
}
