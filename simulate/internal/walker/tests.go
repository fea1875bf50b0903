package walker

// This file combines tests on values of any type.

import (
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/dlclark/regexp2"
)

// A test is a compiled condition on a value.
type test[T any] func(*run, T) bool

func compileAll[T any](list []expr, compile func(expr) T) []T {
	var compiled []T
	for _, e := range list {
		compiled = append(compiled, compile(e))
	}
	return compiled
}

func all[T any](list []expr, compile func(expr) test[T]) test[T] {
	return not(some(list, func(e expr) test[T] { return not(compile(e)) }))
}

func some[T any](list []expr, compile func(expr) test[T]) test[T] {
	tests := compileAll(list, compile)
	return func(r *run, subject T) bool { return firstHolding(tests, r, subject) >= 0 }
}

func not[T any](holds test[T]) test[T] {
	return func(r *run, subject T) bool { return !holds(r, subject) }
}

// acl compiles a list whose first matching line decides.
func acl[T any](lines []expr, compile func(line expr) test[T]) test[T] {
	tests := compileAll(lines, compile)
	permits := compileAll(lines, expr.Permits)
	return func(r *run, subject T) bool {
		i := firstHolding(tests, r, subject)
		return i >= 0 && permits[i]
	}
}

func firstHolding[T any](tests []test[T], r *run, subject T) int {
	return slices.IndexFunc(tests, func(holds test[T]) bool { return holds(r, subject) })
}

// unknownTest is one that the walker takes both ways.
func unknownTest[T any](what string) test[T] {
	return func(r *run, _ T) bool { return r.guess(what) }
}

// regex compiles a Java regular expression when it is first used.
func regex(pattern string) test[string] {
	compiled := sync.OnceValue(func() test[string] { return compileRegex(pattern) })
	return func(r *run, text string) bool { return compiled()(r, text) }
}

// compileRegex prefers Go's own engine, which cannot take time exponential in the input. The
// backtracking one is only for what that lacks, such as look-around.
func compileRegex(pattern string) test[string] {
	if plain, err := regexp.Compile(pattern); err == nil {
		return func(_ *run, text string) bool { return plain.MatchString(text) }
	}
	doubt := unknownTest[string]("the regular expression " + pattern)
	full, err := regexp2.Compile(pattern, regexp2.None)
	if err != nil {
		return doubt
	}
	full.MatchTimeout = time.Second
	return func(r *run, text string) bool {
		found, err := full.MatchString(text)
		if err != nil {
			return doubt(r, text)
		}
		return found
	}
}
