package question

// This file knows where Batfish's specifiers mean more than they say: they ignore letter case, and
// some depend on the network's reference library.

import (
	"fmt"
	"regexp"
	"strings"

	"bfcov/batfish"
)

// Exact selects the given names and none that differs from them in case.
func Exact(names ...string) string {
	return "/(?-i)" + strings.TrimPrefix(batfish.AnyOf(names...), "/")
}

// Among selects one of some names. It is the plain name, which people can read, unless that would
// select another too.
func Among(names []string, name string) string {
	selected := 0
	for _, other := range names {
		if strings.EqualFold(other, name) {
			selected++
		}
	}
	if selected > 1 {
		return Exact(name)
	}
	return batfish.Specifier(name)
}

// Enter turns the specifier of an interface into that of a packet that arrives on it.
func Enter(location string) string { return "@enter(" + location + ")" }

var ofLibrary = regexp.MustCompile(`(?i)(@|\bref\.)(addressGroup|interfaceGroup|role|nodeRole)\b`)

// UsesLibrary reports whether a question names a reference book or a node role. Those can change,
// so that the same question asks something else.
func UsesLibrary(q batfish.Question) bool { return ofLibrary.MatchString(fmt.Sprint(q.Query().Params)) }
