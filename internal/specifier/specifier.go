// Package specifier writes Batfish specifiers that tell letter case apart, which plain ones do not.
package specifier

import (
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
