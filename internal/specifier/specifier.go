// Package specifier knows where Batfish's specifiers mean more than they say: they ignore letter
// case, and some depend on the network's reference library.
package specifier

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
)

// Exact selects the given names and none that differs from them in case.
func Exact(names ...string) string {
	return "/(?-i)" + strings.TrimPrefix(batfish.AnyOf(names...), "/")
}

// Among selects one of the members of an object in a device's model. It is the plain name, which
// people can read, unless that would select another too.
func Among(members gjson.Result, name string) string {
	selected := 0
	for member := range members.ForEach {
		if strings.EqualFold(member.Str, name) {
			selected++
		}
	}
	if selected > 1 {
		return Exact(name)
	}
	return batfish.Specifier(name)
}

var ofLibrary = regexp.MustCompile(`(?i)(@|\bref\.)(addressGroup|interfaceGroup|role|nodeRole)\b`)

// UsesLibrary reports whether a question names a reference book or a node role. Those can change,
// so that the same question asks something else.
func UsesLibrary(q batfish.Question) bool { return ofLibrary.MatchString(fmt.Sprint(q.Query().Params)) }
