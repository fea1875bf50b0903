package batfish

import (
	"regexp"
	"strings"
)

// AnyOf returns a Batfish specifier for exactly the given names of nodes, interfaces, policies or filters.
func AnyOf(names ...string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strings.ReplaceAll(regexp.QuoteMeta(name), "/", `\/`)
	}
	return "/^(" + strings.Join(quoted, "|") + ")$/"
}

var plainName = regexp.MustCompile(`^[A-Za-z][\w.-]*$`)

// Specifier returns a name as a specifier that people can read.
func Specifier(name string) string {
	if plainName.MatchString(name) {
		return name
	}
	return quoted(name)
}

func quoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `\"`) + `"` }

// Location returns the specifier of an interface as the place where a packet starts.
func Location(node, iface string) string {
	return quoted(node) + "[" + quoted(iface) + "]"
}
