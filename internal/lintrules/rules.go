//go:build ruleguard

// Package lintrules holds the rules of style that no stock linter has. golangci-lint runs them.
package lintrules

import "github.com/quasilyte/go-ruleguard/dsl"

// sideEffectInHeader allows a header to declare, as in "if err := f(); err != nil", and no more.
func sideEffectInHeader(m dsl.Matcher) {
	m.Match(`$*_ = $*_`, `$_ += $_`, `$_ -= $_`, `$_ |= $_`, `$_++`, `$_--`).
		Where(m["$$"].Node.Parent().Is("IfStmt") || m["$$"].Node.Parent().Is("SwitchStmt")).
		Report("give this step a line of its own, above the condition")
}

func appendAmongAssignments(m dsl.Matcher) {
	m.Match(
		`$*_ = append($*_), $_, $*_`,
		`$*_ = $_, $*_, append($*_), $*_`,
	).
		Report("one step a line: give the append its own")
}
